"""The events that outside programs are told of, as the marker stream names them."""

from typing import NotRequired, TypedDict

from agent.events import Called, Cue, Decided, Event, Paused, Ready, Resumed, Stimulus


class Marker(TypedDict):
    event: str
    symbol: NotRequired[str]
    symbols: NotRequired[list[str]]
    text: NotRequired[str]
    reason: NotRequired[str]
    kind: NotRequired[str]


def marker_for(event: Event) -> Marker | None:
    """
    >>> marker_for(Cue("B"))
    {'event': 'cue', 'symbol': 'B'}
    """
    match event:
        case Stimulus():
            return {"event": "stimulus", "symbols": list(event.symbols)}
        case Cue(symbol):
            return {"event": "cue", "symbol": symbol}
        case Ready(text):
            return {"event": "ready", "text": text}
        case Decided(str(symbol), text):
            return {"event": "selection", "symbol": symbol, "text": text}
        case Paused(kind, reason):
            return {"event": "pause", "reason": reason, "kind": kind.value}
        case Called(reason):
            return {"event": "call", "reason": reason}
        case Resumed():
            return {"event": "resume"}
    return None
