"""The rulebook for people: its list, one entry in full, and the reference page."""

from collections.abc import Iterator
from dataclasses import dataclass

from pumpcheck.kinds.case.report.trace import signature_of
from pumpcheck.render.wording import layout
from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.model import Check, Pack, Quantity, Relation, Rulebook, Total
from pumpcheck.rulebook.names import normalise
from pumpcheck.rulebook.points import ALL_STATES
from pumpcheck.rulebook.schema import Example, TableSpec
from pumpcheck.support.errors import quoted, refuse, suggest
from pumpcheck.support.plaintext import Line
from pumpcheck.units.showing import show


@dataclass(frozen=True)
class Article:
    kind: str
    name: str
    summary: str
    source: str
    details: list[tuple[str, str]]


def list_lines(book: Rulebook) -> Iterator[Line]:
    rows: list[Line] = []
    for it in articles(book):
        if it.kind not in ("definition", "function"):
            about = it.source if it.kind == "relation" else it.summary
            rows.append([(it.kind, "dim"), (it.name, "bold"), (about, "")])
    yield from layout.table(rows, indent=0)


def article_lines(book: Rulebook, query: str) -> Iterator[Line]:
    found = {(it.kind, it.name): it for it in find_articles(book, query)}
    if not found:
        nearest = suggest(query, {article.name for article in articles(book)})
        raise refuse(f"no rule or source matches {quoted(query)}.{nearest}")
    for article in found.values():
        yield [(article.name, "bold"), (f"  {article.kind}", "dim")]
        yield from layout.paragraph(article.summary, 2)
        for label, text in (*article.details, ("source", article.source)):
            yield from layout.paragraph(text, 2, label=f"{label}:".ljust(12))
        yield []


def articles(book: Rulebook) -> Iterator[Article]:
    yield from map(_pack, book.packs.values())
    yield from (_check("check", check, book) for check in book.checks.values())
    yield from (_check("constraint", check, book) for check in book.constraints.values())
    names = {
        it.id: {it.target, *nodes.names_in(it.formulas.right)}
        for it in book.relations.values()
        if it.examples
    }
    for quantity in book.quantities.values():
        yield _quantity(quantity, [id for id in names if quantity.name in names[id]], book)
    yield from (_relation(it) for it in book.relations.values() if it.examples)
    for name, text in book.definitions.items():
        yield Article("definition", name, text, "", [])
    for function in book.functions.values():
        note = [("note", function.note)]
        yield Article("function", function.name, signature_of(function), function.source, note)
    yield from (_table(name, table) for name, table in book.tables.items())


def find_articles(book: Rulebook, query: str) -> list[Article]:
    """Those of that name, or else those that mention all its words, as in `Cho eq. 15`."""
    name = book.spellings.get(normalise(query), normalise(query))
    named = [article for article in articles(book) if normalise(article.name) == name]
    words = set(_words(query))
    return named or [
        article
        for article in articles(book)
        for source in article.source.split(";")
        if words <= {*_words(article.name), *_words(source)}
    ]


def _words(text: str) -> list[str]:
    return normalise(text.replace(",", " ").replace(":", " ")).split("_")


def default_of(quantity: Quantity, book: Rulebook) -> str:
    if isinstance(quantity.default, float):
        return show(quantity.default, quantity.shown_in, 9)
    defaults = [
        relation.id
        for relation in book.relations.values()
        if relation.target == quantity.name and relation.kind == "default" and relation.examples
    ]
    return str(quantity.default or ", ".join(defaults))


def values_of(quantity: Quantity) -> str:
    if quantity.is_numeric:
        whole = "whole, " if quantity.type == "whole" else ""
        return whole + quantity.range.describe(quantity.unit)
    if quantity.is_identity:
        return "any text, kept as typed"
    choices = ", ".join(dict.fromkeys(quantity.choices.values()))
    return {"text": f"any text; known: {choices}", "list": f"a list of: {choices}"}.get(
        quantity.type, choices
    )


def _over_a_log(total: Total | None) -> str:
    return f"{total.kind.replace('_', ' ')} of {total.written}" if total else ""


def _quantity(quantity: Quantity, relations: list[str], book: Rulebook) -> Article:
    details = [
        ("unit", quantity.unit.text),
        ("values", values_of(quantity)),
        ("default", default_of(quantity, book)),
        ("aliases", ", ".join(quantity.aliases)),
        ("role", quantity.role or ""),
        ("turns on", ", ".join(quantity.turns_on)),
        ("over a log", _over_a_log(book.totals.get(quantity.name))),
        ("twins", ", ".join(sorted(book.twins[quantity.name] - {quantity.name}))),
        ("relations", ", ".join(relations)),
        ("note", quantity.note),
    ]
    return Article("quantity", quantity.name, quantity.title, quantity.source, details)


def _relation(relation: Relation) -> Article:
    details = [
        ("kind", relation.kind),
        ("when", relation.written_when),
        ("fitted in", ", ".join(dict.fromkeys(_fitted_units(relation)))),
        ("note", relation.note),
        *(("example", _example(example, relation)) for example in relation.examples),
    ]
    return Article("relation", relation.id, relation.written, relation.source, details)


def _fitted_units(relation: Relation) -> Iterator[str]:
    for node in (*nodes.walk(relation.formulas.left), *nodes.walk(relation.formulas.right)):
        if nodes.operator(node) == "number":
            yield f"{node.args[0]} in {node.args[1]}"


def _example(example: Example, relation: Relation) -> str:
    used = {relation.target, *nodes.names_in(relation.formulas.right)}
    return ", ".join(f"{name} = {value}" for name, value in example.items() if name in used)


def _check(kind: str, check: Check, book: Rulebook) -> Article:
    details = [
        ("requires", check.written),
        ("applies", check.written_applies),
        ("at", ", ".join(check.at)),
        ("repeats", ", ".join(check.repeats)),
        *((f"not in {_state_named(state)}", why) for state, why in check.not_in.items()),
        ("in a log", "it may never fail" if check.at_all_times else ""),
        ("severity", check.severity if kind == "check" else ""),
        ("packs", ", ".join(pack.id for pack in book.packs.values() if check.id in pack.checks)),
        ("why", check.why),
        ("basis", check.basis or ""),
        *(("advice", advice.text) for advice in check.advice),
    ]
    return Article(kind, check.id, check.title, check.source, details)


def _pack(pack: Pack) -> Article:
    details = [
        ("runs", pack.written_trigger),
        ("checks", ", ".join(pack.checks)),
        ("adds", ", ".join(pack.adds)),
        ("replaces", ", ".join(sorted(pack.replaces))),
        ("leaves out", pack.leaves_out),
    ]
    return Article("pack", pack.id, pack.title, "", details)


def _table(name: str, table: TableSpec) -> Article:
    rows = []
    for row in table.rows:
        note = table.row_notes.get(_cell(row[0]))
        rows.append(("row", ", ".join(map(_cell, row)) + (f" ({note})" if note else "")))
    details = [("lookup", table.lookup), ("note", table.note), *rows]
    return Article("table", name, ", ".join(table.columns), table.source, details)


def _cell(value: object) -> str:
    if isinstance(value, list):
        return " or ".join(map(_cell, value))
    return f"{value:g}" if isinstance(value, float) else str(value)


def _state_named(id: str) -> str:
    return "other states" if id == ALL_STATES else f"the state {id}"
