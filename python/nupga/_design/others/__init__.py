"""The codes of others, bit for bit: 5G NR's, gr-fec's and Arıkan's PAC codes."""
