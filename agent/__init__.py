"""The loop, and its contact with the world."""
