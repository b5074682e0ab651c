"""The text of a new case, for each kind of installation."""

from dataclasses import dataclass

from pumpcheck.support.errors import listed, quoted, refuse
from pumpcheck.support.files import data_path, read_text


@dataclass(frozen=True)
class Starter:
    id: str  # its file in reports/starters
    title: str
    sentence: str


KINDS = (
    Starter("sump", "Open sump", "The pump stands above the water, and lifts it."),
    Starter("flooded", "Flooded tank", "The pump stands below the level in its tank."),
    Starter("booster", "Booster", "The pump takes from a main that is under pressure."),
    Starter("borehole", "Borehole", "A submersible pump hangs in a well."),
    Starter("loop", "Closed loop", "The pump circulates heating or chilled water."),
    Starter("fire", "Fire pump", "The pump supplies sprinklers or hydrants."),
    Starter("choose", "Choose a pump", "Rank a catalogue's curves on your system."),
    Starter("test", "Works test", "A pump's readings are held against its guarantee."),
)


def starter_text(kind: str | None = None) -> str:
    """Its sample values are commented out, so that none is ever taken for the user's own."""
    if kind is None:
        return read_text(data_path("reports") / "new-case.toml")
    ids = [it.id for it in KINDS]
    if kind not in ids:
        raise refuse(f"there is no kind of installation {quoted(kind)}. Take {listed(ids, 'or')}.")
    return read_text(data_path("reports") / "starters" / f"{kind}.toml")
