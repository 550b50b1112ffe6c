"""Everything that needs GNU Radio: blocks of streams, blocks of messages, and help for GRC."""
