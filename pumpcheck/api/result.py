"""The outcome of a run, and its formats."""

from functools import cached_property
from os import PathLike
from pathlib import Path

from pumpcheck.kinds.run import Run
from pumpcheck.output.writing import Style, encoded_output, write_file
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import EXIT_CODES, Verdict
from pumpcheck.support.errors import refuse
from pumpcheck.units.showing import SystemName


class Result:
    """What `check` found: the worst verdict, and every case."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __repr__(self) -> str:
        return f"<pumpcheck.Result: {self.verdict}>"

    def __bool__(self) -> bool:
        """True only for a pass, so that `assert pumpcheck.check(...)` means what it says."""
        return self.verdict == "pass"

    @property
    def verdict(self) -> Verdict:
        return self._run.verdict

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    @cached_property
    def cases(self) -> list[CaseResult]:
        """Every case, scenario and row in full. For a large table, `check_frame` is far quicker."""
        return list(self._run.cases())

    def render(
        self,
        format: str = "text",
        *,
        units: SystemName | None = None,
        template: str | PathLike[str] | None = None,
        verbose: bool = False,
    ) -> str:
        """The result in one of the formats of `pumpcheck check --format`."""
        style = _style(units, template, verbose)
        return b"".join(encoded_output(self._run, format, style)).decode()

    def write(
        self,
        path: str | PathLike[str],
        *,
        units: SystemName | None = None,
        template: str | PathLike[str] | None = None,
        verbose: bool = False,
    ) -> None:
        """Write the format that the file's extension names: whole, and never over an input."""
        write_file(self._run, Path(path), _style(units, template, verbose))


def _style(units: SystemName | None, template: str | PathLike[str] | None, verbose: bool) -> Style:
    if units not in ("si", "us", None):
        raise refuse(f'units must be "si" or "us", not "{units}".')
    return Style(units, Path(template) if template else None, verbose)
