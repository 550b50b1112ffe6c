"""The commands that run the burst modem, and so need GNU Radio."""
