"""What to do about what the signals say. No I/O, no clock."""
