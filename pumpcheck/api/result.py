"""The outcome of a run, and its formats."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path

from pumpcheck.errors import listed, refuse
from pumpcheck.files import replacing
from pumpcheck.output import phrases
from pumpcheck.output.json_format import json_pieces
from pumpcheck.output.lines import STYLES
from pumpcheck.output.templates import Language
from pumpcheck.output.text import case_lines
from pumpcheck.plaintext import Line, plain
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import EXIT_CODES, VERDICTS, Verdict, worst
from pumpcheck.units.showing import System

FORMATS_BY_SUFFIX = {
    ".txt": "text",
    ".json": "json",
    ".html": "html",
    ".htm": "html",
    ".md": "markdown",
}
LANGUAGES: dict[str, Language] = {"html": "html", "markdown": "markdown"}


def format_of(path: Path) -> str:
    if path.suffix.lower() not in FORMATS_BY_SUFFIX:
        raise refuse(f"the name of an output must end in {listed(FORMATS_BY_SUFFIX, 'or')}.", path)
    return FORMATS_BY_SUFFIX[path.suffix.lower()]


class Result:
    """What `check` found: the worst verdict, and every case."""

    def __init__(self, entries: Sequence[CaseResult]) -> None:
        self._entries = entries

    def __repr__(self) -> str:
        return f"<pumpcheck.Result: {self.verdict}>"

    def __bool__(self) -> bool:
        """True only for a pass, so that `assert pumpcheck.check(...)` means what it says."""
        return self.verdict == "pass"

    @property
    def verdict(self) -> Verdict:
        return worst(entry.verdict for entry in self._entries)

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    @property
    def cases(self) -> list[CaseResult]:
        return list(self._entries)

    def render(
        self,
        format: str = "text",
        *,
        units: System = "si",
        template: str | PathLike[str] | None = None,
    ) -> str:
        """The result in one of the formats of `pumpcheck check --format`."""
        return "".join(self._pieces(format, units, template))

    def write(
        self,
        path: str | PathLike[str],
        *,
        units: System = "si",
        template: str | PathLike[str] | None = None,
    ) -> None:
        """Write the format that the file's extension names: whole, and never over an input."""
        path = Path(path)
        format = format_of(path)
        self._protect_inputs(path, template)
        with replacing(path) as scratch, scratch.open("wb") as stream:
            for piece in self._pieces(format, units, template):
                stream.write(piece.encode("utf-8", errors="backslashreplace"))

    def _protect_inputs(self, path: Path, template: str | PathLike[str] | None) -> None:
        inputs = {file for entry in self._entries for file in entry.working.case.files_read}
        for file in inputs | ({Path(template)} if template else set()):
            with suppress(OSError, ValueError):
                if path.samefile(file):
                    raise refuse("this is one of the inputs, so nothing was written to it.", path)

    def _errors(self) -> list[str]:
        return list(dict.fromkeys(error for entry in self._entries for error in entry.errors))

    def _pieces(
        self, format: str, units: System, template: str | PathLike[str] | None
    ) -> Iterator[str]:
        if units not in ("si", "us"):
            raise refuse(f'units must be "si" or "us", not "{units}".')
        if format == "text":
            yield plain(self._lines(units, with_errors=True))
        elif format == "json":
            yield from json_pieces(self._entries, self.verdict)
        elif format in LANGUAGES:
            from pumpcheck.output.report import report

            own = Path(template) if template else None
            yield report(self._entries, self.verdict, LANGUAGES[format], units, own)
        else:
            raise refuse(f'there is no format "{format}".')

    def _lines(self, units: System, with_errors: bool = False) -> Iterator[Line]:
        for position, entry in enumerate(self._entries):
            if position:
                yield []
            yield from case_lines(entry, units)
            yield from ([("  ", ""), (error, "")] for error in entry.errors if with_errors)
        if len(self._entries) > 1:
            verdicts = [entry.verdict for entry in self._entries]
            counts = [f"{verdicts.count(it)} {it}" for it in reversed(VERDICTS) if it in verdicts]
            yield []
            yield [
                (
                    f"{phrases.counted(len(verdicts), 'case')}: {', '.join(counts)}. Verdict: ",
                    "bold",
                ),
                (self.verdict, f"bold {STYLES[self.verdict]}"),
            ]
