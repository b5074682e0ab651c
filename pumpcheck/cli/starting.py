"""The commands that help to write a file: init and schema."""

import json
import os
import sys
from pathlib import Path
from typing import Any

import click

from pumpcheck.api.starting import starter_text
from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show
from pumpcheck.support.errors import refuse
from pumpcheck.support.files import write_text

LONGEST_INPUT = 2**20


@click.command()
@click.argument("file", required=False, type=options.FILE)
@click.option(
    "--from",
    "notes",
    type=options.FILE,
    metavar="NOTES",
    help="Draft the case from your own notes or data sheet. - is standard input.",
)
@click.option("--table", type=options.FILE, help="Draft the case that reads this table of pumps.")
@click.option("--log", type=options.FILE, help="Draft the case that reads this log of readings.")
@click.option("--curve", type=options.FILE, help="Draft the case that reads this pump curve.")
@click.option("--sheet", metavar="NAME", help="The sheet to draft from, in a workbook.")
@click.option("--encoding", metavar="NAME", help="The code page of the file to draft from.")
@options.rules
def init(
    file: Path | None,
    notes: Path | None,
    table: Path | None,
    log: Path | None,
    curve: Path | None,
    **reading: Any,
) -> None:
    """Start a commented case to fill in. Without FILE, it is printed."""
    if file is not None and file.suffix.lower() != ".toml":
        raise refuse("the new case is TOML, so its name must end in .toml.", file)
    if file is not None and os.path.lexists(file):
        raise refuse("the file already exists, and was left as it is.", file)
    folder = file.parent if file else Path()
    if sum(it is not None for it in (notes, table, log, curve)) > 1:
        raise click.UsageError("Use one of --from, --table, --log and --curve at a time.")
    if notes:
        text, advice = _from_notes(notes, folder, **reading)
    elif source := table or log or curve:
        from pumpcheck.api.drafting import DraftSource

        drafter = DraftSource(source, **reading)
        if curve:
            text, advice = drafter.curve_case(folder), "Look through"
        else:
            draft = drafter.table_draft(is_log=log is not None)
            placed = sum(column.placed is not None for column in draft.columns)
            doubtful = sum(bool(column.candidates) for column in draft.columns)
            counts = f"Columns: {placed} of {len(draft.columns)} placed, {doubtful} in doubt."
            text, advice = drafter.table_case(draft, folder), f"{counts} Look through"
    elif any(reading.values()):
        raise click.UsageError("--sheet, --encoding and --rules go with a file to draft from.")
    else:
        text, advice = starter_text(), "Fill in"
    if file is None:
        emit([text])
    else:
        write_text(file, text)
        show([[(f"{advice} {file}, then run: pumpcheck check {file}", "")]])


def _from_notes(
    notes: Path, folder: Path, rules: tuple[Path, ...], **reading: Any
) -> tuple[str, str]:
    from pumpcheck.api.notes import draft_case
    from pumpcheck.inputs.notes.lines import lines_in, read_notes
    from pumpcheck.support.files import decode

    if str(notes) == "-":
        typed, name = sys.stdin.buffer.read(LONGEST_INPUT + 1), Path("standard input")
        if len(typed) > LONGEST_INPUT:
            raise refuse("the notes are larger than the limit of 1 MB.", name)
        lines = lines_in(decode(typed, name, reading["encoding"])[0], name)
    else:
        lines = read_notes(notes, **reading)
    draft = draft_case(lines, folder, rules)
    return draft.text, f"Lines: {draft.placed} placed, {draft.unplaced} unplaced. Look through"


@click.command()
@click.argument("kind", type=click.Choice(["case", "rules"]), default="case")
@options.rules
def schema(kind: str, rules: tuple[Path, ...]) -> None:
    """Print the JSON Schema of case files or of rule files."""
    from pumpcheck.output.formats.schemas import case_schema, rule_schema
    from pumpcheck.rulebook.load import load_rulebook

    data = case_schema(load_rulebook(rules)) if kind == "case" else rule_schema()
    emit([json.dumps(data, indent=2), "\n"])
