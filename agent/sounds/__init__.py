"""What the user hears: how each sound is made, placed and timed."""
