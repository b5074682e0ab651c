"""Sections as Markdown."""

import re
from collections.abc import Iterable
from typing import Any

from markupsafe import Markup

from pumpcheck.render import sections as s
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.phrases import MARKS
from pumpcheck.support.plaintext import one_line

# An underscore inside a word is plain text in Markdown, and names are full of them.
MARKDOWN_MARKS = re.compile(
    r"[\\`*\[\]<>|&~#$@]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\."
)
CODE = re.compile(r"`([^`\n|]+)`")


def escape_markdown(value: object) -> Markup:
    if isinstance(value, Markup):
        return value
    return Markup(MARKDOWN_MARKS.sub(r"\\\g<0>", one_line(str(value))))


def markdown(content: s.Content, macros: Any = None) -> str:
    """Each block is followed by an empty line. The macros are those of parts.md.j2."""
    texts = (_block(it, macros).strip() for it in s.shown(content, "markdown"))
    return "".join(f"{text}\n\n" for text in texts if text)


def inline(content: s.Content) -> str:
    return "".join(str(_block(it)) for it in s.shown(content, "markdown")).strip()


def _block(block: object, macros: Any = None) -> str:
    match block:
        case s.Heading(content, _, level):
            return f"{'#' * level} {inline(content)}"
        case s.Paragraph(content):
            return inline(content)
        case s.Bullets(items):
            return "\n".join(f"- {inline(item)}" for item in items)
        case s.Terms(pairs):
            return "\n".join(f"- **{inline(term)}:** {inline(text)}" for term, text in pairs)
        case s.Verdict(sentence, verdict, phrase):
            return f"**Verdict: {MARKS[verdict]} {inline(phrase or verdict)}.** {inline(sentence)}"
        case s.Findings(findings):
            return _block(s.Bullets([_finding(it) for it in findings]))
        case s.Figures(facts):
            values = [s.Span(it.value or "–", "strong") for it in facts]
            titles = s.columns(*(it.title for it in facts))
            return _table(s.Table([values, [it.remark for it in facts]], columns=titles))
        case s.Table():
            return _table(block)
        case Picture(title, _, _, columns, cells):
            return markdown(s.titled(title, s.Table(cells, columns=s.columns(*columns))))
        case s.Typeset(item, _, macro):
            return str(getattr(macros, macro)(item))
        case s.Group(content, _, fold):
            inner = markdown(content, macros)
            folded = f"<details>\n<summary>{inline(fold)}</summary>\n\n{inner}</details>"
            return folded if fold else inner
    return _words(block)


def _words(block: object) -> str:
    match block:
        case s.Prose(text):
            parts = enumerate(CODE.split(text))
            return "".join(f"`{one_line(it)}`" if i % 2 else escape_markdown(it) for i, it in parts)
        case s.Span(str(text), "code"):
            return inline(s.Prose(f"`{text}`"))
        case s.Span(content, "strong"):
            return f"**{inline(content)}**"
        case s.Span(content, style):
            return " " * style.startswith("line") + inline(content)
    return str(escape_markdown(block))


def _finding(it: s.Finding) -> s.Content:
    lead = s.Span(f"{it.mark} {it.label.capitalize()}. {it.title}:", "strong")
    remedy = [f"→ {it.remedy}."] if it.remedy else []
    return [lead, s.prose_lines([f"{it.text.rstrip('.')}.", *it.remarks, *remedy])]


def _table(table: s.Table) -> str:
    columns, rows = table.in_format("markdown")
    if table.remarks:
        columns.append(s.Column("Remarks"))
        rows = [[*row, " ".join(it)] for row, it in zip(rows, table.remarks, strict=True)]
    titles = [[it.title, it.unit and f", {it.unit}"] for it in columns]
    rule = "".join("|--:" if "count" in it.style else "|---" for it in columns) + "|"
    return "\n".join([table_row(titles), rule, *map(table_row, rows)])


def table_row(cells: Iterable[s.Content]) -> str:
    return f"| {' | '.join(map(inline, cells))} |"
