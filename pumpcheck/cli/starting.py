"""The commands that help to write a file: init and schema."""

import json
from pathlib import Path

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show
from pumpcheck.errors import refuse
from pumpcheck.files import read_text, shipped, write_text


@click.command()
@click.argument("file", required=False, type=options.FILE)
def init(file: Path | None) -> None:
    """Start a commented case to fill in. Without FILE, it is printed."""
    text = read_text(shipped("reports") / "new-case.toml")
    if file is None:
        emit([text])
    elif file.suffix.lower() != ".toml":
        raise refuse("the new case is TOML, so its name must end in .toml.", file)
    elif file.exists():
        raise refuse("the file already exists, and was left as it is.", file)
    else:
        write_text(file, text)
        show([[(f"Fill in {file}, then run: pumpcheck check {file}", "")]])


@click.command()
@click.argument("kind", type=click.Choice(["case", "rules"]), default="case")
@options.rules
def schema(kind: str, rules: tuple[Path, ...]) -> None:
    """Print the JSON Schema of case files or of rule files."""
    from pumpcheck.output.schemas import case_schema, rule_schema
    from pumpcheck.rulebook.load import load_rulebook

    data = case_schema(load_rulebook(rules)) if kind == "case" else rule_schema()
    emit([json.dumps(data, indent=2), "\n"])
