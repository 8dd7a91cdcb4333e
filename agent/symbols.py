"""The names of symbols that are not letters, and what choosing a symbol does to the text."""

SPACE = "<space>"
DELETE = "<delete>"
DELETE_WORD = "<delete-word>"
PAUSE = "<pause>"
WAKE = "<wake>"
CALL = "<call>"
CANCEL = "<cancel>"
IDLE = "<idle>"  # as a target in a recording: the person was told to choose nothing


def written(text: str, symbol: str) -> str:
    """The text once `symbol` has been chosen. A symbol that is a word, as on a menu, stands apart.

    >>> written("HI", SPACE), written("HI", DELETE), written("HI THERE ", DELETE_WORD), written("Up", "Open")
    ('HI ', 'H', 'HI ', 'Up Open')
    """
    if symbol == PAUSE:
        return text
    if symbol == SPACE:
        return text + " "
    if symbol == DELETE:
        return text[:-1]
    if symbol == DELETE_WORD:
        return text[: text.rstrip(" ").rfind(" ") + 1]
    if len(symbol) > 1 and text and not text.endswith(" "):
        return f"{text} {symbol}"
    return text + symbol


def blank(number: int) -> str:
    """A cell that means nothing. It flashes so that the flashes of the others are rare."""
    return f"<blank-{number}>"


def is_blank(symbol: str) -> bool:
    return symbol.startswith("<blank-")


def symbol_for(character: str) -> str:
    return SPACE if character == " " else character
