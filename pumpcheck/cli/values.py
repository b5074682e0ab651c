"""The commands that show values: solve and explain."""

from pathlib import Path
from typing import Any

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show


@click.command()
@click.argument("case", required=False, type=options.FILE)
@options.values
@click.option("--for", "wanted", multiple=True, metavar="NAME", help="Show only this quantity.")
@options.rules
@click.option("--format", type=click.Choice(["text", "json"]), default="text")
@options.units
def solve(case: Path | None, format: str, units: Any, **settings: Any) -> int:
    """Work out values and check nothing: a calculator."""
    if not case and not settings["values"] and not settings["wanted"]:
        raise click.UsageError('Name a case file, or give values: --set "flow=60 m3/h".')
    from pumpcheck.api import calls
    from pumpcheck.output.formats.json import json_pieces
    from pumpcheck.output.formats.text import value_lines
    from pumpcheck.review.verdicts import EXIT_CODES

    solved = calls.solve(case, **settings)
    if format == "json":
        emit(json_pieces([solved], solved.verdict))
    else:
        show(value_lines(solved, units))
    return EXIT_CODES[solved.verdict]


@click.command()
@click.argument("case", type=options.FILE)
@click.argument("name")
@options.values
@options.packs
@options.rules
@click.option("--format", type=click.Choice(["text", "dot", "mermaid"]), default="text")
@options.units
def explain(case: Path, name: str, format: str, units: Any, **settings: Any) -> None:
    """Show how one value or check of a case came about."""
    from pumpcheck.api import calls
    from pumpcheck.kinds.case.report import graph
    from pumpcheck.output.formats.explain import explanation
    from pumpcheck.render.wording.answer_units import system_for

    result, subject = calls.explained(case, name, **settings)
    plan, units = result.calculation.plan, system_for(result, units)
    assert plan is not None
    if format == "text":
        show(explanation(result, plan, subject, units))
    else:
        export = graph.as_dot if format == "dot" else graph.as_mermaid
        emit([export(graph.graph_behind(result, plan, subject, units))])
