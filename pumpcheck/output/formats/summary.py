"""A run in short Markdown, for the page of a CI job. It stays small for any size of run."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

from pumpcheck.kinds.case.report.file_report import COUNTED, Digest
from pumpcheck.kinds.run import Run
from pumpcheck.render.markdown import markdown, table_row
from pumpcheck.render.sections import Content
from pumpcheck.render.wording import phrases
from pumpcheck.review.verdicts import MOST_URGENT_FIRST
from pumpcheck.support.plaintext import clipped, one_line
from pumpcheck.units.showing import System

LISTED = 50
CELL_LENGTH = 300
SECTION_BYTES = 18_000  # five sections and the short lists, and under 100 kB in all
CHOICE_BYTES = 8_000


def summary(run: Run, system: System | None) -> str:
    digest, verdicts = Digest(), Counter[str]()
    for report in run.reports(system):
        report.add_to(digest)
        verdicts += report.verdicts()
    digest.rows.sort(key=lambda row: MOST_URGENT_FIRST.index(row[0]))
    rows = [
        [f"{phrases.MARKS[verdict]} {verdict}", name, file, "; ".join(findings)]
        for verdict, name, file, findings in digest.rows
    ]
    basis = [
        [label, ", ".join(f"{name} ({count:,})" for name, count in names.most_common())]
        for label, names in (("Assumed", digest.assumed), ("Not checked", digest.unchecked))
        if names
    ]
    lines = [
        f"## pumpcheck: {phrases.MARKS[run.verdict]} {run.verdict}",
        "",
        f"{phrases.counted(verdicts.total(), 'case')}: {phrases.tally(verdicts)}.",
        *_table(("Verdict", "Case", "File", "Findings"), rows, len(rows) + digest.rows_left_out),
        *_short_lists(digest.sections),
        *_table(("Check", *map(str.capitalize, COUNTED)), _check_counts(digest.standings)),
        *_table(("Inputs", "Names, with the number of cases"), basis),
        *_table(("Table", "Note"), digest.notes),
        *_table(("Skipped", "Why"), [[str(path), why] for path, why in run.skipped.items()]),
    ]
    return "\n".join(lines) + "\n"


def _short_lists(sections: list[Content]) -> Iterator[str]:
    size = 0
    for shown, text in enumerate(map(markdown, sections)):
        size += len(text.encode())
        if size > CHOICE_BYTES:
            left_out = phrases.counted(len(sections) - shown, "short list")
            yield from ("", f"The report has {left_out} that would not fit here.")
            return
        yield from ("", text.rstrip())


def _check_counts(counts: Counter[tuple[str, str]]) -> list[list[str]]:
    by_check = {id: [counts[id, standing] for standing in COUNTED] for id, _ in counts}
    worst_first = sorted(by_check.items(), key=lambda item: item[1], reverse=True)
    return [[id, *(f"{count:,}" for count in row)] for id, row in worst_first if any(row)]


def _table(headings: Sequence[str], rows: list[list[str]], total: int = 0) -> Iterator[str]:
    """As many of the first rows as fit, and the number of the others."""
    if not rows:
        return
    yield from ("", _line(headings), "|---" * len(headings) + "|")
    shown, size = 0, 0
    for line in map(_line, rows[:LISTED]):
        size += len(line.encode())
        if size > SECTION_BYTES:
            break
        shown += 1
        yield line
    if left_out := max(total, len(rows)) - shown:
        yield from ("", f"And {left_out:,} more.")


def _line(cells: Iterable[str]) -> str:
    return table_row(clipped(one_line(text), CELL_LENGTH) for text in cells)
