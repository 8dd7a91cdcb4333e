"""Loudspeakers, the voice, and the user's own commands."""
