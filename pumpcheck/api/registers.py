"""One row of a table in full, and a run as the bytes of a file."""

from pathlib import Path
from tempfile import TemporaryDirectory

from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.discovery import read_input
from pumpcheck.inputs.tables.grid import LINE
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.fleet.reading import read_fleets
from pumpcheck.kinds.run import Run
from pumpcheck.output.writing import Style, encoded_output, write_file
from pumpcheck.review.cases import review_cases
from pumpcheck.review.verdicts import Policy
from pumpcheck.support.boundary import within
from pumpcheck.support.errors import refuse


def checked_row(path: Path, line: int) -> Run:
    """By its line in the table, as two rows may have one name."""
    file, policy = read_input(path, Overrides()), Policy()
    if file.table is None:
        raise refuse("this is one case, and has no rows.", path)
    fleets = read_fleets(file)
    lines = fleets[0].rows[LINE].to_list()
    if line not in lines:
        raise refuse(f"there is no pump in row {line}.", file.table)
    cases = [fleet.case(lines.index(line)) for fleet in fleets]
    return Run([ReviewedCase(review_cases(cases, policy), policy)], policy)


def as_file(run: Run, format: str) -> bytes:
    """The result in one format, as the bytes of a download."""
    if format != "xlsx":
        return b"".join(encoded_output(run, format, Style()))
    # A workbook is put together on disk.
    with TemporaryDirectory() as scratch, within(Path(scratch)):
        path = Path(scratch, "result.xlsx")
        write_file(run, path, Style())
        return path.read_bytes()
