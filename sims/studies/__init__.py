"""Simulated studies: the same users, virtual or recorded, under several arms."""
