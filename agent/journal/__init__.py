"""The record of a session: what it began with, and all that went in and came out."""
