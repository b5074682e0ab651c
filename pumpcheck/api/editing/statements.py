"""TOML text as its statements, so that one can change while every other byte stays."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import tomli
import tomlkit
from tomlkit.items import Item

from pumpcheck.inputs.entries import Keys, flattened

# Only what decides where a statement ends: strings, comments, brackets and line ends.
TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?"{3,5}|"(?:\\.|[^"\\\n])*+"'''
    r"""|'''.*?'{3,5}|'[^'\n]*+'|#[^\n]*+|[\[\]{}\n]""",
    re.DOTALL,
)
COMMENT_MARK = re.compile(r"^([ \t]*)# ?")
LONGEST_SAMPLE = 200


@dataclass(frozen=True)
class Statement:
    """A table's header, a key with its value, a comment or an empty line."""

    text: str
    table: Keys
    is_header: bool = False
    values: dict[Keys, Any] = field(default_factory=dict)  # by their keys from the top
    samples: dict[Keys, Any] = field(default_factory=dict)  # of a line that is commented out

    @property
    def starts_an_entry(self) -> bool:
        return self.is_header and self.text.lstrip().startswith("[[")

    @property
    def is_comment(self) -> bool:
        return self.text.lstrip().startswith("#")

    def with_value(self, keys: Keys, value: Item | None) -> str:
        """A sample becomes a real line. A value that goes is commented out, beside its remark."""
        if value is None and len(self.values) == 1:
            return "".join(f"# {line}\n" for line in self.text.removesuffix("\n").split("\n"))
        old = COMMENT_MARK.sub(r"\1", self.text) if self.samples else self.text
        document = tomlkit.parse(_as_read(old))
        table: Any = document
        for key in keys[len(self.table) : -1]:
            table = table[key]
        if value is None:
            del table[keys[-1]]
        else:
            table[keys[-1]] = value
        new = document.as_string()
        # Comments within a list of several lines go above the list that replaces it.
        kept = _comments(new)
        return "".join(f"{comment}\n" for comment in _comments(old) if comment not in kept) + new


def statements_of(text: str) -> list[Statement]:
    """A TOML text, cut into pieces that can be edited one by one."""
    statements = []
    table: Keys = ()
    entries = Counter[Keys]()
    is_table_commented_out = False
    for piece in _pieces(text):
        values = _values(piece, table)
        if piece.lstrip().startswith("["):
            table, is_table_commented_out = _header_keys(piece), False
            if piece.lstrip().startswith("[["):  # an entry of a list, which goes by its number
                entries[table] += 1
                table = (*table, str(entries[table]))
            statements.append(Statement(piece, table, is_header=True))
        elif values or not COMMENT_MARK.match(piece):
            statements.append(Statement(piece, table, values=values))
        else:
            line = COMMENT_MARK.sub("", piece)
            is_table_commented_out |= bool(line.startswith("[") and _parsed(line))
            is_sample = not is_table_commented_out and len(line) <= LONGEST_SAMPLE
            samples = _values(line, table) if is_sample else {}
            statements.append(Statement(piece, table, samples=samples if len(samples) == 1 else {}))
    return statements


def _pieces(text: str) -> Iterator[str]:
    start = depth = 0
    for token in TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and depth == 0:
            yield text[start : token.end()]
            start = token.end()
    if text[start:]:
        yield text[start:] + "\n"


def _as_read(text: str) -> str:
    """The reader of case files takes a no-break space for a space."""
    return text.replace("\xa0", " ")


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomli.loads(_as_read(text))
    except ValueError:
        return {}


def _values(text: str, table: Keys) -> dict[Keys, Any]:
    return dict(flattened(_parsed(text), table))


def _header_keys(header: str) -> Keys:
    keys = []
    level = _parsed(header)
    while isinstance(level, dict) and level:
        ((key, level),) = level.items()
        keys.append(key)
    return tuple(keys)


def _comments(text: str) -> list[str]:
    return [token for token in TOKEN.findall(_as_read(text)) if token.startswith("#")]
