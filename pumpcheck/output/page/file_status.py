"""How one file stands, in a line of a list."""

from dataclasses import dataclass

from pumpcheck.kinds.run import Run
from pumpcheck.render.wording import phrases


@dataclass(frozen=True)
class FileStatus:
    verdict: str
    mark: str
    sentence: str


def skipped(reason: str) -> FileStatus:
    return FileStatus("skipped", phrases.MARKS["not_applicable"], f"This is {reason}.")


def file_status(run: Run) -> FileStatus:
    (report,) = run.reports()
    return FileStatus(run.verdict, phrases.MARKS[run.verdict], report.status())
