"""The commands of a design review: sign and diff."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from pumpcheck.cli import options
from pumpcheck.cli.console import complain, emit, show


@click.command()
@click.argument("case", type=options.FILE)
@click.option("--by", required=True, metavar="NAME", help="Who signs.")
@click.option("--role", default="", metavar="ROLE", help="In what capacity.")
@options.packs
@options.rules
def sign(case: Path, by: str, role: str, **additions: Any) -> int:
    """Sign a case that passes. Any real change to it makes the signature stale."""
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
    show([[], [(f"Signed by {by} in {signoff.sign(list(run.cases()), by, role)}", "bold")]])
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
