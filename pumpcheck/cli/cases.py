"""The commands for work on a case, other than check: solve, explain, sign and diff."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import complain, emit, show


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

    result, subject = calls.explained(case, name, calls.overrides_from(**settings))
    plan, units = result.calculation.plan, system_for(result, units)
    assert plan is not None
    if format == "text":
        show(explanation(result, plan, subject, units))
    else:
        export = graph.as_dot if format == "dot" else graph.as_mermaid
        emit([export(graph.graph_behind(result, plan, subject, units))])


@click.command()
@click.argument("case", type=options.FILE)
@click.option("--by", required=True, metavar="NAME", help="Who signs.")
@click.option("--role", default="", metavar="ROLE", help="In what capacity.")
@options.packs
@options.rules
def sign(case: Path, by: str, role: str, **additions: Any) -> int:
    """Sign a case or a table that passes. Any real change to it makes the signature stale."""
    from pumpcheck.api.calls import overrides_from
    from pumpcheck.api.reviews import run_to_sign
    from pumpcheck.output.formats.text import run_lines
    from pumpcheck.review.signing import signoff
    from pumpcheck.review.verdicts import EXIT_CODES

    run = run_to_sign(case, overrides_from(None, **additions))
    show(run_lines(run, None, verbose=True))
    if run.verdict != "pass":
        complain([*run.errors, f"{case} was not signed: its verdict is {run.verdict}."])
        return EXIT_CODES[run.verdict]
    path = signoff.sign(str(case), run.files[0].basis(), by, role)
    show([[], [(f"Signed by {by} in {path}", "bold")]])
    return 0


@click.command()
@click.argument("old", type=options.FILE)
@click.argument("new", type=options.FILE)
@options.packs
@options.rules
@options.as_of
@click.option("--format", type=click.Choice(["text", "markdown"]), default="text")
@options.units
def diff(old: Path, new: Path, as_of: date, format: str, units: Any, **additions: Any) -> int:
    """Compare two cases or saved JSON results. The exit code is 1 if something got worse."""
    from pumpcheck.api.calls import overrides_from
    from pumpcheck.api.reviews import side_of_diff
    from pumpcheck.output.formats.diff import diff_lines, diff_markdown
    from pumpcheck.render.wording.phrases import skipped_phrases
    from pumpcheck.review.signing.diff import compare
    from pumpcheck.review.verdicts import Policy

    overrides = overrides_from(None, **additions)
    policy = Policy(as_of=as_of)
    before, after = (side_of_diff(path, overrides, policy) for path in (old, new))
    complain(skipped_phrases({**before.skipped, **after.skipped}), "skipped")
    changes = compare(before.cases, after.cases)
    if format == "text":
        show(diff_lines(changes, units or "si"))
    else:
        emit(diff_markdown(changes, units or "si"))
    return 1 if any(change.is_worse for change in changes) else 0
