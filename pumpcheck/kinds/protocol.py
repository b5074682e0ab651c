"""What every kind of run can do. Code outside the folder of a kind knows only this."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import Policy, Verdict, worst
from pumpcheck.units.showing import System

if TYPE_CHECKING:
    from pumpcheck.render.columns import ResultTable
    from pumpcheck.render.outcomes import Suite

Progress = Callable[[int, int], None]  # told how much is done, and of how much
Tables = Iterator["ResultTable"]


@dataclass(frozen=True)
class Request:
    """How a file is to be reviewed."""

    policy: Policy
    row: str | None = None  # only the pump of this name
    progress: Progress | None = None
    for_signing: bool = False  # earlier signatures are then left out


class ReviewedFile(Protocol):
    """The class is a kind of run. An instance is one input file that it has reviewed."""

    @classmethod
    def review(cls, file: CaseFile, request: Request) -> "ReviewedFile":
        """Raises InputError for a fault of the whole file."""

    @classmethod
    def single_case(cls, file: CaseFile) -> Case:
        """The one duty that `solve` and `explain` work on. Raises InputError if there is none."""

    @classmethod
    def solve(cls, case: Case, wanted: frozenset[str]) -> CaseResult:
        """The values of that duty, with no check."""

    @property
    def deciding(self) -> Sequence[Any]:
        """The results that the verdict rests on. Each has a `verdict` and `errors`."""

    @property
    def verdict(self) -> Verdict:
        return worst(result.verdict for result in self.deciding)

    @property
    def errors(self) -> list[str]:
        return [error for result in self.deciding for error in result.errors]

    @property
    def size(self) -> int:
        """The number of cases."""

    @property
    def files_read(self) -> set[Path]: ...

    def cases(self) -> Iterator[CaseResult]:
        """Each case in full."""

    def basis(self) -> dict[str, Any]:
        """What a signature of the file records."""

    def report(self, system: System | None) -> Any:
        """A FileReport, for the terminal, the reports and the web page."""

    def suites(self, system: System | None) -> Iterator["Suite"]:
        """For the formats of CI."""

    def tables(self, system: System) -> Tables:
        """For CSV, XLSX and Parquet."""
