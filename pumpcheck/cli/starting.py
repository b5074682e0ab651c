"""The commands that help to write a file: init and schema."""

import json
import os
from pathlib import Path
from typing import Any

import click

from pumpcheck.api.starting import starter_text
from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show
from pumpcheck.support.errors import refuse
from pumpcheck.support.files import write_text


@click.command()
@click.argument("file", required=False, type=options.FILE)
@click.option("--table", type=options.FILE, help="Draft the case that reads this table of pumps.")
@click.option("--log", type=options.FILE, help="Draft the case that reads this log of readings.")
@click.option("--curve", type=options.FILE, help="Draft the case that reads this pump curve.")
@click.option("--sheet", metavar="NAME", help="The sheet to draft from, in a workbook.")
@click.option("--encoding", metavar="NAME", help="The code page of the file to draft from.")
@options.rules
def init(
    file: Path | None, table: Path | None, log: Path | None, curve: Path | None, **reading: Any
) -> None:
    """Start a commented case to fill in. Without FILE, it is printed."""
    if file is not None and file.suffix.lower() != ".toml":
        raise refuse("the new case is TOML, so its name must end in .toml.", file)
    if file is not None and os.path.lexists(file):
        raise refuse("the file already exists, and was left as it is.", file)
    folder = file.parent if file else Path()
    if sum(it is not None for it in (table, log, curve)) > 1:
        raise click.UsageError("Draft from --table, --log or --curve, one at a time.")
    if source := table or log or curve:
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


@click.command()
@click.argument("kind", type=click.Choice(["case", "rules"]), default="case")
@options.rules
def schema(kind: str, rules: tuple[Path, ...]) -> None:
    """Print the JSON Schema of case files or of rule files."""
    from pumpcheck.output.formats.schemas import case_schema, rule_schema
    from pumpcheck.rulebook.load import load_rulebook

    data = case_schema(load_rulebook(rules)) if kind == "case" else rule_schema()
    emit([json.dumps(data, indent=2), "\n"])
