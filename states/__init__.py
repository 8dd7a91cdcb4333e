"""What the signals say. No I/O, no clock."""
