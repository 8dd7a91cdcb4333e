"""The names of symbols that are not single characters."""

SPACE = "<space>"
DELETE = "<delete>"
DELETE_WORD = "<delete-word>"
MENU = "<menu>"
BACK = "<back>"
MORE = "<more>"
SIGNS = "<signs>"
PHRASES = "<phrases>"
UNDO = "<undo>"
CAPITAL = "<capital>"
SPEAK = "<speak>"
COPY = "<copy>"
SEND = "<send>"
FORGET = "<forget>"
CLEAR = "<clear>"
LEAVE = "<leave>"
PAUSE = "<pause>"
WAKE = "<wake>"
CALL = "<call>"
CANCEL = "<cancel>"
IDLE = "<idle>"  # as a target in a recording: the person was told to choose nothing
WORD = "word:"
PHRASE = "phrase:"


def blank(number: int) -> str:
    """A cell that means nothing. It flashes so that the flashes of the others are rare."""
    return f"<blank-{number}>"


def is_blank(symbol: str) -> bool:
    return symbol.startswith("<blank-")


def upper(text: str) -> str:
    """Letter by letter, so that `lower` undoes it.

    >>> upper("weiß")
    'WEIß'
    """
    return "".join(c.upper() if len(c.upper()) == 1 else c for c in text)


def symbol_for(character: str) -> str:
    return SPACE if character == " " else upper(character)


def suggestion(word: str) -> str:
    return WORD + upper(word)
