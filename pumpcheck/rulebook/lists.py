"""Lists: rules that are repeated for each entry of a list in the case, such as a line's parts.

A rulebook is built for the lengths of a case's lists. Each entry then has quantities of its own,
such as `discharge_parts_2_pipe_length`, which the solver treats like any other.
"""

from collections.abc import Mapping
from typing import NamedTuple

EACH = "each"  # in an item of `for_each`: the list for whose entries the file is repeated
AGGREGATES = ("sum", "last", "all", "any")

Sizes = Mapping[str, int]


class Entry(NamedTuple):
    list: str
    number: int  # from 1

    def name(self, key: str) -> str:
        return f"{self.list}_{self.number}_{key}"


def entries_of(list_name: str, sizes: Sizes) -> list[Entry]:
    """A list that the case lacks has one entry, which nothing gives. So its rules can be tested."""
    return [Entry(list_name, number) for number in range(1, sizes.get(list_name, 1) + 1)]


def words_for(entry: Entry, sizes: Sizes) -> dict[str, str]:
    """What stands in a rule file for this entry, its number, and its two neighbours."""
    is_last = entry.number == sizes.get(entry.list, 1)
    return {
        "THIS": f"{entry.list}_{entry.number}",
        "NTH": str(entry.number),
        "BEFORE": f"{entry.list}_{entry.number - 1 or 'start'}",
        "AFTER": f"{entry.list}_{'end' if is_last else entry.number + 1}",
    }
