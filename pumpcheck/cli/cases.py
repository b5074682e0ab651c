"""The commands that take cases: check, solve and explain."""

from pathlib import Path
from typing import Any

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import complain, emit, show

FORMATS = ("text", "json", "html", "markdown")


@click.command()
@click.argument("inputs", nargs=-1, type=options.FILE, metavar="INPUT...")
@options.values
@options.packs
@options.rules
@click.option("--strict", is_flag=True, help="Fail on a warning or a marginal pass too.")
@click.option("--format", type=click.Choice(FORMATS), default="text", help="For standard output.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=options.FILE,
    metavar="FILE",
    help="Also write this file, in the format of its extension.",
)
@options.units
@click.option("--template", type=options.FILE, metavar="FILE", help="Your own Jinja2 report.")
def check(
    inputs: tuple[Path, ...],
    format: str,
    outputs: tuple[Path, ...],
    units: Any,
    template: Path | None,
    **settings: Any,
) -> int:
    """Check case files, folders of them, or tables with one pump a row."""
    if not inputs and not settings["values"]:
        raise click.UsageError(
            "Name a case file, a folder or a table. `pumpcheck init` starts one."
        )
    from pumpcheck.api import calls
    from pumpcheck.api.result import format_of

    formats = [format_of(path) for path in outputs]
    templates = _templates_by_format(template, [format, *formats])
    result = calls.check(*inputs, **settings)
    complain(result._errors())
    for path in outputs:
        result._protect_inputs(path, template)
    if format == "text":
        show(result._lines(units))
    else:
        emit(result._pieces(format, units, templates.get(format)))
    for path, its_format in zip(outputs, formats, strict=True):
        result.write(path, units=units, template=templates.get(its_format))
    return result.exit_code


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
    from pumpcheck.output.json_format import json_pieces
    from pumpcheck.output.text import value_lines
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
    from pumpcheck.output import graph
    from pumpcheck.output.explain import explanation

    result, subject = calls.explained(case, name, **settings)
    plan = result.working.plan
    assert plan is not None
    if format == "text":
        show(explanation(result, plan, subject, units))
    else:
        export = graph.as_dot if format == "dot" else graph.as_mermaid
        emit([export(graph.graph_behind(result, plan, subject, units))])
