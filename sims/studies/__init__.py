"""Simulated studies: cohorts of virtual users, living through the same day under several arms."""
