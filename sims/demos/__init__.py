"""What `heedful demo` shows."""
