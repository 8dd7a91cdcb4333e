"""From raw samples to clean epochs."""
