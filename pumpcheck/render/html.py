"""Sections as HTML, for the report and for the web page."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from markupsafe import Markup, escape

from pumpcheck.render import sections as s
from pumpcheck.render.markdown import CODE
from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.phrases import MARKS
from pumpcheck.support.plaintext import printable

INLINE = ("a", "span", "strong", "code", "small", "button", "th", "td")


@dataclass(frozen=True)
class Html:
    macros: Any  # those of parts.html.j2, which users' templates share
    format: s.Format

    def show(self, content: s.Content) -> Markup:
        return Markup("".join(map(self._block, s.shown(content, self.format))))

    def _tag(
        self, name: str, content: s.Content, style: str = "", more: Mapping[str, str] | None = None
    ) -> Markup:
        attributes = {"class": style, **(more or {})} if style else more or {}
        written = "".join(f' {key}="{self.show(text)}"' for key, text in attributes.items())
        end = "" if name in INLINE else "\n"
        return Markup(f"<{name}{written}>{self.show(content)}</{name}>{end}")

    def _block(self, block: object) -> str:
        tag = self._tag
        match block:
            case s.Heading(content, style, level):
                return tag("h3" if self.format == "page" else f"h{level}", content, style)
            case s.Paragraph(content, style):
                return tag("p", content, style)
            case s.Bullets(items, style):
                return tag("ul", [tag("li", item) for item in items], style)
            case s.Terms(pairs, style):
                rows = [tag("div", [tag("dt", term), tag("dd", text)]) for term, text in pairs]
                return tag("dl", rows, style)
            case s.Verdict(sentence, verdict, phrase):
                box = self.macros.verdict_box
                return str(box(verdict, MARKS[verdict], phrase or verdict, sentence))
            case s.Findings(findings, _, actions):
                return tag("div", [self._finding(it, actions) for it in findings], "findings")
            case s.Figures(facts, style):
                return tag("div", [self._figure(it) for it in facts], f"duty {style}".strip())
            case s.Table():
                return self._table(block)
            case Picture():
                return str(self.macros.figure(block))
            case s.Typeset(item, _, macro):
                return str(getattr(self.macros, macro)(item))
            case s.Group(content, style, fold, more) if fold:
                return tag("details", [tag("summary", fold), content], style, more)
            case s.Group(content, style, _, more):
                return tag("div", content, style, more)
        return self._words(block)

    def _words(self, block: object) -> str:
        tag = self._tag
        match block:
            case Markup():
                return block
            case s.Prose(text):
                pieces = enumerate(CODE.split(text))
                return self.show([tag("code", it) if i % 2 else it for i, it in pieces])
            case s.Span(content, style, more) if style in INLINE:
                return tag(style, content, "", more)
            case s.Span(content, style, more):
                return tag("a" if "href" in more else "span", content, style, more)
        return escape(printable(str(block)))

    def _figure(self, fact: s.Fact) -> Markup:
        parts = (("small", fact.title), ("strong", fact.value or "–"), ("small", fact.remark))
        return self._tag("div", [self._tag(name, text) for name, text in parts])

    def _finding(self, it: s.Finding, actions: Mapping[str, s.Content] | None) -> Markup:
        remedy = s.Span(it.remedy and f"→ {it.remedy}", "line remedy")
        words: s.Content = [s.Span(f"{it.title}:", "strong"), " ", s.Prose(it.text)]
        below: s.Content = [
            s.prose_lines(it.remarks, "soft"),
            actions.get(it.id) if actions else remedy,
        ]
        parts = [s.status(it.standing, it.label.capitalize()), s.Group([words, below])]
        return self._tag("div", parts, f"finding {it.standing}", {"data-check": it.id})

    def _table(self, table: s.Table) -> Markup:
        tag = self._tag
        columns, rows = table.in_format(self.format)
        titles = [tag("th", [it.title, s.Span(it.unit, "small")], it.style) for it in columns]
        body = [
            tag("tr", [tag("td", cell, it.style) for cell, it in zip(row, columns, strict=True)])
            for row in rows
        ]
        across = {"colspan": str(len(columns))}
        # A row and its remarks are one body, so that a line is drawn below both.
        bodies = [
            tag("tbody", [row, tag("tr", tag("td", " ".join(it), "remarks", across)) if it else ""])
            for row, it in zip(body, table.remarks, strict=False)
        ]
        whole = [tag("thead", tag("tr", titles)), bodies or tag("tbody", body)]
        scrolls = {"tabindex": "0"} if self.format == "page" else {}
        return tag("div", tag("table", whole, table.style), "wide", scrolls)
