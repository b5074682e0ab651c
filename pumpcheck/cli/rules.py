"""The commands that look at the rules."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import emit, show
from pumpcheck.support.errors import quoted, refuse, suggest
from pumpcheck.support.plaintext import Line

if TYPE_CHECKING:
    from pumpcheck.output.rules_view import Article


@click.group()
def rules() -> None:
    """List, show and test the rules."""


@rules.command("list")
@options.rules
@click.option("--format", type=click.Choice(["text", "markdown"]), default="text")
def list_rules(rules: tuple[Path, ...], format: str) -> None:
    """List every pack, check, quantity and relation."""
    from pumpcheck.output.formats.reference import reference
    from pumpcheck.output.rules_view import articles
    from pumpcheck.render.wording.layout import table
    from pumpcheck.rulebook.load import load_rulebook

    book = load_rulebook(rules)
    if format == "markdown":
        emit([reference(book)])
        return
    rows = [
        [
            (it.kind, "dim"),
            (it.name, "bold"),
            (it.source if it.kind == "relation" else it.summary, ""),
        ]
        for it in articles(book)
        if it.kind not in ("definition", "function")
    ]
    show(table(rows, indent=0))


@rules.command("show")
@click.argument("words", nargs=-1, required=True, metavar="NAME")
@options.rules
def show_rules(words: tuple[str, ...], rules: tuple[Path, ...]) -> None:
    """Show a rule or quantity by its name, or by its source: `Cho eq. 15`."""
    from pumpcheck.output.rules_view import articles, find_articles
    from pumpcheck.rulebook.load import load_rulebook

    book, query = load_rulebook(rules), " ".join(words)
    found = {(it.kind, it.name): it for it in find_articles(book, query)}
    if not found:
        nearest = suggest(query, {article.name for article in articles(book)})
        raise refuse(f"no rule or source matches {quoted(query)}.{nearest}")
    show(line for article in found.values() for line in _article_lines(article))


def _article_lines(article: "Article") -> Iterator[Line]:
    from pumpcheck.render.wording.layout import paragraph

    yield [(article.name, "bold"), (f"  {article.kind}", "dim")]
    yield from paragraph(article.summary, 2)
    for label, text in (*article.details, ("source", article.source)):
        yield from paragraph(text, 2, label=f"{label}:".ljust(12))
    yield []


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
