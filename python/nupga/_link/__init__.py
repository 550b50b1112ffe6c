"""What two stations agree on, in plain classes with no GNU Radio in them."""
