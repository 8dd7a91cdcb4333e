"""From epochs to the probability of each symbol."""
