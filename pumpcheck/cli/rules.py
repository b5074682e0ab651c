"""The commands that look at the rules."""

from pathlib import Path

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show
from pumpcheck.support.plaintext import Line


@click.group()
def rules() -> None:
    """List, show and test the rules."""


@rules.command("list")
@options.rules
@click.option("--format", type=click.Choice(["text", "markdown"]), default="text")
def list_rules(rules: tuple[Path, ...], format: str) -> None:
    """List every pack, check, quantity and relation."""
    from pumpcheck.output.formats.reference import reference
    from pumpcheck.output.rules_view import list_lines
    from pumpcheck.rulebook.load import load_rulebook

    book = load_rulebook(rules)
    if format == "markdown":
        emit([reference(book)])
    else:
        show(list_lines(book))


@rules.command("show")
@click.argument("words", nargs=-1, required=True, metavar="NAME")
@options.rules
def show_rules(words: tuple[str, ...], rules: tuple[Path, ...]) -> None:
    """Show a rule or quantity by its name, or by its source: `Cho eq. 15`."""
    from pumpcheck.output.rules_view import article_lines
    from pumpcheck.rulebook.load import load_rulebook

    show(article_lines(load_rulebook(rules), " ".join(words)))


@rules.command("test")
@click.argument("files", nargs=-1, type=options.FILE)
@options.rules
def test_rules(files: tuple[Path, ...], rules: tuple[Path, ...]) -> int:
    """Run the examples of the rules, each exact relation in every direction."""
    from pumpcheck.rulebook.load import load_rulebook
    from pumpcheck.solver.examples import run_examples

    outcomes = list(run_examples(load_rulebook([*files, *rules])))
    failed = [outcome for outcome in outcomes if outcome.faults]
    lines: list[Line] = [
        [(f"{outcome.place}: ", "dim"), (f"{outcome.rule}: ", "bold red"), (fault, "")]
        for outcome in failed
        for fault in outcome.faults
    ]
    skipped = sum(outcome.skipped for outcome in outcomes)
    summary = f"rules: {len(outcomes) - len(failed) - skipped} passed, {len(failed)} failed"
    summary += f", {skipped} skipped without the extra `liquids`" if skipped else ""
    show([*lines, [(summary, "bold")]])
    return 1 if failed else 0
