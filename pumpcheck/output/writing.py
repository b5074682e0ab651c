"""The formats of a run, and the module that makes each. The heavy ones are imported on demand."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import BinaryIO

from pumpcheck.kinds.run import Run
from pumpcheck.output.formats.json import json_pieces
from pumpcheck.output.formats.text import run_lines
from pumpcheck.support.errors import listed, quoted, refuse
from pumpcheck.support.files import replacing
from pumpcheck.support.plaintext import plain
from pumpcheck.units.showing import System

CI_FORMATS = ("junit", "sarif", "github")
BY_SUFFIX = {
    ".txt": "text",
    ".json": "json",
    ".html": "html",
    ".htm": "html",
    ".md": "markdown",
    ".xml": "junit",
    ".sarif": "sarif",
    ".csv": "csv",
    ".xlsx": "xlsx",
    ".parquet": "parquet",
}


@dataclass(frozen=True)
class Style:
    system: System | None = None  # as each case was typed
    template: Path | None = None
    verbose: bool = False  # for text; every other format is whole anyway


def format_of(path: Path) -> str:
    if path.suffix.lower() not in BY_SUFFIX:
        raise refuse(f"the name of an output must end in {listed(BY_SUFFIX, 'or')}.", path)
    return BY_SUFFIX[path.suffix.lower()]


def encoded_output(run: Run, format: str, style: Style) -> Iterator[bytes]:
    """A text format as UTF-8, a part at a time."""
    texts: Iterable[str]
    if format == "csv":
        from pumpcheck.output.formats.spreadsheets import csv_pieces, result_table

        return csv_pieces(result_table(run.files, style.system or "si"))
    if format == "text":
        texts = [plain(run_lines(run, style.system, with_errors=True, verbose=style.verbose))]
    elif format == "json":
        texts = json_pieces(run.cases(), run.verdict, run.skipped)
    elif format in CI_FORMATS:
        from pumpcheck.output.formats import ci

        writers = {"junit": ci.junit_pieces, "sarif": ci.sarif_pieces, "github": ci.github_pieces}
        texts = writers[format](it for file in run.files for it in file.suites(style.system))
    elif format == "summary":
        from pumpcheck.output.formats.summary import summary

        texts = [summary(run, style.system)]
    elif format in ("html", "markdown"):
        from pumpcheck.output.formats.report import report

        texts = [report(run, format, style.system, style.template)]
    else:
        raise refuse(f"there is no text format {quoted(format)}.")
    return (text.encode("utf-8", errors="backslashreplace") for text in texts)


def protect_inputs(run: Run, paths: Iterable[Path], format: str, style: Style) -> None:
    """`format` is the one that the style's template is for."""
    existing = [path for path in paths if os.path.lexists(path)]
    inputs = run.files_read if existing else set()
    if existing and style.template:
        from pumpcheck.output.formats.report import files_of_report

        inputs |= files_of_report(run, format, style.system, style.template)
    for path, file in product(existing, inputs):
        with suppress(OSError, ValueError):
            if path.samefile(file):
                raise refuse("this is one of the inputs, so nothing was written to it.", path)


def write_file(run: Run, path: Path, style: Style) -> None:
    format = format_of(path)
    protect_inputs(run, [path], format, style)
    with replacing(path) as scratch, scratch.open("wb") as stream:
        write_stream(run, format, stream, style)


def write_stream(run: Run, format: str, stream: BinaryIO, style: Style) -> None:
    if format not in ("csv", "xlsx", "parquet"):
        stream.writelines(encoded_output(run, format, style))
        return
    from pumpcheck.output.formats.spreadsheets import result_table, write_csv, write_xlsx

    table = result_table(run.files, style.system or "si")
    if format == "csv":
        write_csv(table, stream)
    elif format == "parquet":
        table.with_plain_labels().write_parquet(stream)
    else:
        about = plain(run_lines(run, style.system, verbose=True))
        write_xlsx(table, stream, about=about.splitlines()[:500])
