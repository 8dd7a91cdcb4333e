"""Virtual users, replay and measures."""
