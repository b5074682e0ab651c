"""A drafted `[curve]` section as TOML. The file's own text stays a string or a comment."""

from collections.abc import Iterator, Sequence

from pumpcheck.inputs.curves.draft import CurveDraft
from pumpcheck.inputs.tables.draft import DraftColumn
from pumpcheck.output.formats.draft import (
    comment,
    doubt_of,
    meaning_of,
    samples_of,
    toml_key,
    toml_string,
)

CHOICES_SHOWN = 6


def curve_case(
    draft: CurveDraft, path: str, rules: Sequence[str] = (), encoding: str | None = None
) -> str:
    """The paths of the curve file and of the rule files start at the case file's folder."""
    return "".join(f"{line}\n" for line in _lines(draft, path, rules, encoding))


def _lines(
    draft: CurveDraft, path: str, rules: Sequence[str], encoding: str | None
) -> Iterator[str]:
    yield "# A draft. Compare each line with your file before you trust a result."
    if rules:
        yield f"rules = [{', '.join(map(toml_string, rules))}]"
    yield '# The duty and the installation go here, as in: flow = "70 m3/h"'
    if "model" in draft.labels:
        yield from _choice("model = {}", draft.labels["model"])
        yield '# Or write model = "?" to choose among them all.'
    yield ""
    yield "[curve]"
    yield f"file = {toml_string(path)}"
    if draft.sheet:
        yield f"sheet = {toml_string(draft.sheet)}"
    if encoding:
        yield f"encoding = {toml_string(encoding)}"
    if draft.series:
        yield from _series(draft.series)
        return
    yield 'columns = [  # in the file\'s order, with "" for a column to skip'
    for column in draft.columns:
        yield from (f"    {line}" for line in _column(column))
    yield "]"
    if not any(column.header for column in draft.columns):
        yield '# The file has no header. Name each column with its unit, as in "flow [m3/h]".'
    for key, values in draft.labels.items():
        if key != "model":
            yield from _choice(f"{key} = {{}}", values)
    for header, values in draft.where.items():
        yield from _choice(f"where.{toml_key(header)} = {{}}", values)


def _choice(line: str, values: list[str]) -> Iterator[str]:
    more = ", …" if len(values) > CHOICES_SHOWN else ""
    yield ""
    yield from comment(
        f"The file has several. Pick one of: {', '.join(values[:CHOICES_SHOWN])}{more}"
    )
    yield f"# {line.removesuffix('{}')}{toml_string(values[0])}"


def _column(column: DraftColumn) -> Iterator[str]:
    (about,) = comment(f"{column.header[:40] or 'No header'}: {samples_of(column)}"[:96])
    if column.placed:
        yield f"{toml_string(meaning_of(column.placed))},  {about}"
    elif column.candidates:
        yield from comment(doubt_of(column))
        yield f'"",  # or {toml_string(meaning_of(column.candidates[0]))}  {about}'
    else:
        yield f'"",  {about}'


def _series(series: list[DraftColumn]) -> Iterator[str]:
    yield ""
    yield "# Take the # off the data sets of one impeller, and put the chart's unit for each ?."
    yield "[curve.series]"
    for column in series:
        meant = toml_string(meaning_of(column.candidates[0]) if column.candidates else "?")
        yield f'# {toml_string(column.header)} = ["flow [?]", {meant}]  # {samples_of(column)}'
