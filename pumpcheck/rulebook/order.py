"""The order in which rules are listed, and the order in which they have to be built."""

import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from pumpcheck.support.errors import UnreadableError
from pumpcheck.support.files import read_text

CONTENTS = "contents.txt"
# Quoted text, a table's column, or a name with the bracket that makes it a call.
TOKEN = re.compile(r"""'[^']*'|"[^"]*"|\w+\.\w+|(\w+)\s*(\()?""")


class CircleError(UnreadableError):
    """Entries that use each other, so that none of them can be built first."""

    def __init__(self, names: Sequence[str]) -> None:
        circle = " → ".join([*names, names[0]])
        super().__init__(f"it uses itself, in a circle: {circle}. Take one of these uses away.")
        self.name = names[0]


def in_reading_order(paths: Iterable[Path], folder: Path) -> list[Path]:
    """By the first entry of the folder's contents that holds each file, and then by name."""
    lines = read_text(folder / CONTENTS).splitlines()
    chapters = [folder / line for line in lines if line and not line.startswith("#")]

    def position(path: Path) -> int:
        holding = (at for at, it in enumerate(chapters) if it in (path, path.parent))
        return next(holding, len(chapters))

    return sorted(sorted(paths), key=position)


def in_order_of_use(uses: Mapping[str, Sequence[str]]) -> list[str]:
    """Each name after those that it uses, and otherwise as they stand."""
    done: dict[str, None] = {}
    for first in uses:
        chain = [first]
        while chain:
            waiting = next((it for it in uses[chain[-1]] if it in uses and it not in done), None)
            if waiting is None:
                done[chain.pop()] = None
            elif waiting in chain:
                raise CircleError(chain[chain.index(waiting) :])
            else:
                chain.append(waiting)
    return list(done)


def names_read(formula: str) -> list[str]:
    return [name for name, bracket in TOKEN.findall(formula) if name and not bracket]


def names_called(formula: str) -> list[str]:
    return [name for name, bracket in TOKEN.findall(formula) if bracket]
