"""The one error that is meant for users to read."""


class InputError(ValueError):
    """Something that the user gave cannot be used. The message names the cause and the cure."""
