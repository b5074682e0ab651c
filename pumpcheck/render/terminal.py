"""Sections as lines for the terminal, which has no pictures."""

from collections.abc import Iterator

from pumpcheck.render import sections as s
from pumpcheck.render.wording.layout import STYLES, paragraph, table
from pumpcheck.support.plaintext import Line, Span

COLOURS = STYLES | {"soft": "dim"}


def terminal(content: s.Content) -> Iterator[Line]:
    for block in s.shown(content, "terminal"):
        match block:
            case s.Heading(text):
                yield from ([], [(_words(text), "bold")])
            case s.Paragraph(text, style):
                yield from paragraph(_words(text), 2, _colour(style))
            case s.Verdict(sentence, verdict):
                yield from paragraph(sentence, 2, STYLES[verdict])
            case s.Bullets(items):
                yield from (line for it in items for line in paragraph(_words(it), 2, label="- "))
            case s.Terms(pairs):
                for term, text in pairs:
                    yield from paragraph(_words(text), 2, "dim", f"{term}: ")
            case s.Findings(findings):
                for it in findings:
                    yield from paragraph(it.text, 2, label=f"{it.mark} {it.id}  ")
            case s.Figures():
                yield from _figures(block)
            case s.Table():
                yield from _table(block)
            case s.Group(blocks):
                yield from terminal(blocks)


def _words(content: s.Content) -> str:
    parts = s.shown(content, "terminal")
    return "".join(
        _words(it.content) if isinstance(it, s.Span | s.Prose) else str(it) for it in parts
    )


def _colour(style: str) -> str:
    return " ".join(COLOURS[word] for word in style.split() if word in COLOURS)


def _cell(content: s.Content) -> Span:
    first = next(s.shown(content, "terminal"), None)
    return _words(content), _colour(first.style) if isinstance(first, s.Span) else ""


def _figures(figures: s.Figures) -> list[Line]:
    """By their names, in two columns."""
    cells = [
        [(it.name, "dim"), (", ".join(filter(None, [it.value, it.remark])), "")]
        for it in figures.content
    ]
    cells += [[("", ""), ("", "")]] * (len(cells) % 2)
    half = len(cells) // 2
    return table(left + right for left, right in zip(cells[:half], cells[half:], strict=True))


def _table(block: s.Table) -> Iterator[Line]:
    columns, rows = block.in_format("terminal")
    headings = []
    for column in columns:
        title = _words(column.title)
        upper, lower = title.split(" ", 1) if column.is_narrow and " " in title else ("", title)
        headings.append([(upper, "bold"), (lower, "bold"), (column.unit, "dim")])
    head = [list(row) for row in zip(*headings, strict=True) if any(text for text, _ in row)]
    lines = table([*head, *([_cell(cell) for cell in row] for row in rows)])
    yield from lines[: len(head)]
    for position, line in enumerate(lines[len(head) :]):
        yield line
        for remark in block.remarks[position] if block.remarks else ():
            yield from paragraph(remark, 7, STYLES["warning"])
