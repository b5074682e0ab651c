"""A whole run: every input file, reviewed by its kind."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from itertools import pairwise
from pathlib import Path

from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.case.kind import ReviewedCase
from pumpcheck.kinds.case.report.file_report import FileReport
from pumpcheck.kinds.protocol import Request, ReviewedFile
from pumpcheck.review.cases import invalid_result
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import Verdict, worst
from pumpcheck.support.errors import InputError
from pumpcheck.units.showing import System

# The first that accepts a file reviews it.
KINDS = ("fleet", "log", "choice", "acceptance", "case")


@dataclass(frozen=True)
class Run:
    files: Sequence[ReviewedFile]
    skipped: Mapping[Path, str] = field(default_factory=dict)  # in folders, and why

    @property
    def verdict(self) -> Verdict:
        return worst(file.verdict for file in self.files)

    @property
    def size(self) -> int:
        return sum(file.size for file in self.files)

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(error for file in self.files for error in file.errors))

    @property
    def files_read(self) -> set[Path]:
        return {path for file in self.files for path in file.files_read}

    def reports(self, system: System | None = None) -> list[FileReport]:
        reports: list[FileReport] = [file.report(system) for file in self.files]
        for before, report in pairwise(reports):
            report.first = before.first + len(before.cases)
        return reports

    def cases(self) -> Iterator[CaseResult]:
        return (case for file in self.files for case in file.cases())


def kind_of(file: CaseFile) -> type[ReviewedFile]:
    folders = (f"{__package__}.{name}" for name in KINDS)
    folder = next(it for it in folders if import_module(f"{it}.recognising").accepts(file))
    kind: type[ReviewedFile] = import_module(f"{folder}.kind").KIND
    return kind


def review_files(files: Iterable[CaseFile], request: Request) -> Run:
    """A file that cannot be reviewed takes its place in the run as an invalid case."""
    waiting, reviewed = list(files), []
    for done, file in enumerate(waiting):
        if request.progress and done:
            request.progress(done, len(waiting))
        reviewed.append(_reviewed(file, request))
    return Run(reviewed)


def _reviewed(file: CaseFile, request: Request) -> ReviewedFile:
    try:
        return kind_of(file).review(file, request)
    except InputError as error:
        files_read = (*file.base.files_read, *filter(None, [file.table]))
        case = replace(file.base, problems=error.problems, files_read=files_read)
        return ReviewedCase([invalid_result(case)], request.policy)
