"""A case as TOML, drafted from an engineer's own notes. Their text stays a string or a comment."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pumpcheck.api.drafting import path_from, printable, toml_array, toml_key, toml_string
from pumpcheck.inputs.case_file import as_text, pack_id
from pumpcheck.inputs.entries import EntryReader
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.notes.lines import NoteLine, read_notes
from pumpcheck.inputs.notes.placing import Placed, Placing, Unplaced, meanings_of, place
from pumpcheck.inputs.notes.values import figure_of
from pumpcheck.output.page.form import UnplacedLine
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.matcher import best_of, matches
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.boundary import within
from pumpcheck.support.documents import Document
from pumpcheck.support.errors import listed

TITLES = ("name", "title", "designation", "pump_name")
LONGEST_COMMENT = 200
IN_PARALLEL = "Several duty pumps were taken to run in parallel, each at the stated flow."


@dataclass(frozen=True)
class NotesDraft:
    text: str
    placed: int
    unplaced: int


@dataclass
class _Settings:
    """The lines of the notes that are no quantities."""

    name: str = ""
    packs: list[str] = field(default_factory=list)
    curve: dict[str, NoteLine] = field(default_factory=dict)  # by column, with its unit


def draft_case(lines: Sequence[NoteLine], folder: Path, rules: Sequence[Path] = ()) -> NotesDraft:
    """`folder` is where the case will be saved."""
    book, settings = load_rulebook(rules), _Settings()
    placing = place([line for line in lines if not _take_setting(line, settings, book)], book)
    if settings.curve and not _is_readable_curve(settings.curve, book):
        placing.unplaced += [Unplaced(line) for line in settings.curve.values()]
        settings.curve.clear()
    _add_arrangement(placing, book)
    rule_files = [f"rules = {toml_array(path_from(folder, it) for it in rules)}"] if rules else []
    text = "\n".join([*_head(settings, book), *rule_files, *_body(placing, settings)]) + "\n"
    return NotesDraft(text, len(placing.placed), len(placing.unplaced))


def _take_setting(line: NoteLine, settings: _Settings, book: Rulebook) -> bool:
    label = normalise(line.label)
    if label in TITLES and normalise(line.heading) in ("", "pump") and not settings.name:
        settings.name = as_text(line.value)
        return True
    if label == "packs" and not line.heading:
        packs = [pack_id(book, it.strip()) for it in as_text(line.value).split(",")]
        settings.packs = packs if set(packs) <= {*book.packs, "auto"} else []
        return bool(settings.packs)
    if isinstance(line.value, list) and len(line.value) > 2:
        figure = figure_of(line.label, line.value[-1])
        found = matches(book, figure.label, unit=figure.unit)
        spec = book.curves["curve"]
        for match in best_of(
            [it for it in found if it.quantity.name in (spec.along, *spec.columns)]
        )[:1]:
            column = (
                f"{match.quantity.name} [{figure.unit}]" if figure.unit else match.quantity.name
            )
            return settings.curve.setdefault(column, line) is line
    return False


def _is_readable_curve(columns: dict[str, NoteLine], book: Rulebook) -> bool:
    reader = EntryReader(book, Document({}), Path())
    reader.read({"curve": {column: list(map(as_text, it.value)) for column, it in columns.items()}})
    return not reader.problems


def _add_arrangement(placing: Placing, book: Rulebook) -> None:
    names = Names.of(book)
    count = placing.placed.get(names.pump_count)
    if count and count.value != 1 and names.arrangement not in placing.placed:
        placing.placed[names.arrangement] = replace(
            count, name=names.arrangement, value="parallel", remark=IN_PARALLEL
        )


def _head(settings: _Settings, book: Rulebook) -> Iterator[str]:
    yield "# A draft. Your own words stand beside each line. Compare them before you rely on it."
    if settings.name:
        yield f"name = {toml_string(settings.name)}"
    yield f"packs = {toml_array(settings.packs or [Names.of(book).practice_pack])}"


def _body(placing: Placing, settings: _Settings) -> Iterator[str]:
    yield ""
    yield from _aligned(list(placing.placed.values()))
    if settings.curve:
        yield "\n[curve]"
        for column, line in settings.curve.items():
            points = toml_array(map(as_text, line.value))
            yield f"{toml_key(column)} = {points}  # {_comment(line.title)}"
    if placing.info:
        yield "\n[info]  # For the record. No check reads these."
        yield from _free_lines([(line, "") for line in placing.info])
    if placing.unplaced:
        yield "\n# These lines may matter, but their meaning is not sure. The case is incomplete"
        yield "# until you move each above the first table, under its right name, or delete it."
        yield "[unplaced]"
        yield from _free_lines([(it.line, _question(it)) for it in placing.unplaced])


def _aligned(placed: list[Placed]) -> Iterator[str]:
    entries = [f"{it.name} = {_toml_value(it.value)}" for it in placed]
    width = min(max(map(len, entries), default=0), 44)
    for entry, it in zip(entries, placed, strict=True):
        original = _comment(f"{it.line.title} = {as_text(it.line.value)}")
        yield f"{entry:<{width}}  # {original}" + (f". Assumed: {it.remark}" if it.remark else "")


def _free_lines(lines: list[tuple[NoteLine, str]]) -> Iterator[str]:
    used: set[str] = set()
    for line, comment in lines:
        keys = (
            line.title if count == 1 else f"{line.title} ({count})"
            for count in range(1, len(lines) + 2)
        )
        used.add(key := next(it for it in keys if it not in used))
        yield f"{toml_key(key)} = {toml_string(as_text(line.value))}" + (
            f"  # {comment}" if comment else ""
        )


def _question(unplaced: Unplaced) -> str:
    if not unplaced.meanings:
        return "No name fits. `pumpcheck rules list` shows them all."
    return f"It may be {listed(unplaced.meanings, 'or')}."


def _comment(text: str) -> str:
    return printable(text)[:LONGEST_COMMENT]


def _toml_value(value: object) -> str:
    if isinstance(value, list):
        return toml_array(map(str, value))
    if isinstance(value, bool | int):
        return str(value).lower()
    return toml_string(str(value))


def draft_from_upload(folder: Path, name: str, content: bytes) -> NotesDraft:
    """Of a file that is not stored. Its name tells its format."""
    path = folder / Path(name).name
    with within(folder, {path: content}):
        return draft_case(read_notes(path), folder)


def questions_in(unplaced: object, book: Rulebook) -> Iterator[UnplacedLine]:
    """The lines of a case's [unplaced], each with its likely meanings."""
    for key, value in unplaced.items() if isinstance(unplaced, dict) else ():
        heading, _, label = re.sub(r" \(\d+\)$", "", key).rpartition(": ")
        meanings = meanings_of(NoteLine(heading, label, value), book)
        options = tuple((name, book.title_of(name), typed) for name, typed in meanings.items())
        yield UnplacedLine(key, as_text(value), options)
