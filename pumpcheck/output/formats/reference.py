"""The reference page of packs, checks and quantities, generated from the rules."""

from collections.abc import Iterable, Iterator

from pumpcheck.output.rules_view import default_of, values_of
from pumpcheck.render.templates import escape_markdown
from pumpcheck.rulebook.model import Rulebook

INTRODUCTION = """# Reference

Generated from `rules/` by `pumpcheck rules list --format markdown`. `pumpcheck rules show NAME`
gives any entry in full, with its formula, and the relations too. The names of a line's parts are
shown for part 1. Inside `[[discharge.parts]]`, leave out `discharge_parts_1_`.
"""


def reference(book: Rulebook) -> str:
    return "\n".join([INTRODUCTION, *_checks(book), *_quantities(book)])


def _row(cells: Iterable[str]) -> str:
    return f"| {' | '.join(cells)} |"


def _code(text: str) -> str:
    return f"`{text}`" if text else ""


def _checks(book: Rulebook) -> Iterator[str]:
    yield "## Packs and checks\n"
    for pack in book.packs.values():
        yield f"### `{pack.id}`: {escape_markdown(pack.title)}\n"
        is_plain = pack.written_trigger in ("always", "only when named")
        runs = pack.written_trigger if is_plain else "when the case gives its data"
        yield f"Runs {runs}. {escape_markdown(pack.leaves_out)}".strip() + "\n"
        yield "| Check | Severity | Requires | Why not in every state | Source |"
        yield "|---|---|---|---|---|"
        for check in (book.checks[name] for name in pack.checks):
            basis = "" if check.basis in (None, "own default") else f" ({check.basis})"
            source = escape_markdown(check.source + basis)
            severity = pack.severity.get(check.id, check.severity)
            why_not = escape_markdown(" ".join(dict.fromkeys(check.not_in.values())))
            requires = escape_markdown(check.in_words) or _code(check.written)
            yield _row([_code(check.id), severity, requires, why_not, source])
        yield ""


def _quantities(book: Rulebook) -> Iterator[str]:
    yield "## Quantities\n\nJSON results are in these units. Inputs may be in any unit.\n"
    for topic in dict.fromkeys(quantity.topic for quantity in book.quantities.values()):
        heading = "your own" if topic.startswith("file:") else topic.replace("-", " ")
        yield f"### {heading.capitalize()}\n"
        yield "| Name | Meaning | Unit | Values | Default | Aliases |\n|---|---|---|---|---|---|"
        for it in (it for it in book.quantities.values() if it.topic == topic):
            meaning = f"{it.title}. {it.note}" if it.note else it.title
            aliases = ", ".join(it.aliases)
            cells = (meaning, it.unit.text, values_of(it), default_of(it, book), aliases)
            yield _row([_code(it.name), *map(escape_markdown, cells)])
        yield ""
