"""The main command."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import complain, emit, progress_bar, show
from pumpcheck.support.errors import InputError, Problem

FORMATS = ("text", "json", "html", "markdown", "summary", "csv", "junit", "sarif", "github")
ERRORS_SHOWN = 100


@click.command()
@click.argument("inputs", nargs=-1, type=options.FILE, metavar="INPUT...")
@options.values
@options.packs
@options.rules
@click.option("--row", metavar="NAME", help="Of a table, check only this pump, in full.")
@click.option("--strict", is_flag=True, help="Fail on a warning or a marginal pass too.")
@click.option("--require-signoff", is_flag=True, help="Without a valid signature, no pass.")
@click.option("--window", is_flag=True, help="Find how far each operating condition may move.")
@options.as_of
@click.option("--format", type=click.Choice(FORMATS), default="text", help="For standard output.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=options.FILE,
    metavar="FILE",
    help="Also write this file: .html, .md, .json, .xlsx, .csv, .parquet, .xml, .sarif or .txt.",
)
@click.option("-v", "--verbose", is_flag=True, help="List every check, remedy and assumption.")
@options.units
@click.option("--template", type=options.FILE, metavar="FILE", help="Your own Jinja2 report.")
def check(
    inputs: tuple[Path, ...],
    row: str | None,
    strict: bool,
    require_signoff: bool,
    window: bool,
    as_of: date,
    format: str,
    outputs: tuple[Path, ...],
    verbose: bool,
    units: Any,
    template: Path | None,
    **additions: Any,
) -> int:
    """Check case files, folders of them, or tables with one pump a row."""
    if not inputs and not additions["values"]:
        raise click.UsageError(
            "Name a case file, a folder or a table. `pumpcheck init` starts one."
        )
    from pumpcheck.api.calls import overrides_from, run_of
    from pumpcheck.output import writing
    from pumpcheck.output.formats.text import run_lines
    from pumpcheck.render.wording.phrases import skipped_phrases
    from pumpcheck.review.verdicts import EXIT_CODES, Policy

    formats = [writing.format_of(path) for path in outputs]
    templates = _templates_by_format(template, [format, *formats])
    policy = Policy(strict, as_of, require_signoff, seeks_window=window)
    with progress_bar("Checking") as progress:
        run = run_of(inputs, overrides_from(**additions), policy, row, progress)
    errors = run.errors
    complain(errors[:ERRORS_SHOWN])
    if len(errors) > ERRORS_SHOWN:
        complain([f"and {len(errors) - ERRORS_SHOWN:,} more. -o FILE.csv lists them all."])
    report_format = next(iter(templates), format)
    writing.protect_inputs(run, outputs, report_format, writing.Style(units, template))
    # What a run writes is the same, whether or not an earlier run has left its files behind.
    written = {os.path.realpath(path) for path in outputs}
    earlier = {it: why for it, why in run.skipped.items() if os.path.realpath(it) in written}
    complain(skipped_phrases(earlier if format == "text" else run.skipped), "skipped")
    run = replace(run, skipped={it: why for it, why in run.skipped.items() if it not in earlier})

    problems: list[Problem] = []
    with _collecting(problems):
        if format == "text":
            with progress_bar("Looking for remedies"):
                lines = list(run_lines(run, units, verbose=verbose))
            show(lines)
        else:
            style = writing.Style(units, templates.get(format))
            with nullcontext() if sys.stdout.isatty() else progress_bar("Writing"):
                emit(writing.encoded_output(run, format, style))
    for path, its_format in zip(outputs, formats, strict=True):
        with _collecting(problems), progress_bar(f"Writing {path.name}"):
            writing.write_file(run, path, writing.Style(units, templates.get(its_format), verbose))
    if problems:
        raise InputError(*dict.fromkeys(problems))
    return EXIT_CODES[run.verdict]


@contextmanager
def _collecting(problems: list[Problem]) -> Iterator[None]:
    """One output that cannot be written does not cost the others."""
    try:
        yield
    except InputError as error:
        problems += error.problems


def _templates_by_format(template: Path | None, formats: list[str]) -> dict[str, Path]:
    if template is None:
        return {}
    reports = {"html", "markdown"}.intersection(formats)
    suffixes = {suffix.lower() for suffix in template.suffixes}
    if suffixes & {".md", ".html"}:
        reports &= {"markdown" if ".md" in suffixes else "html"}
    if len(reports) != 1:
        raise click.UsageError(
            "--template needs one report to apply to: add -o FILE.html for NAME.html.j2, "
            "or -o FILE.md for NAME.md.j2."
        )
    return dict.fromkeys(reports, template)
