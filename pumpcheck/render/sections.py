"""What a report says, as plain data. `terminal`, `markdown` and `html` each render it once.

A style is one or more words, which are classes in HTML. All formats know `soft` and the standings,
such as `fail`. A block with no content is left out.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, Literal, TypeAlias, TypeVar

from pumpcheck.render.svg import Picture
from pumpcheck.render.wording.phrases import MARKS

T_co = TypeVar("T_co", covariant=True)
Format = Literal["terminal", "markdown", "html", "page"]
# A function stands for content that is costly, and is called only by a format that shows it.
Content: TypeAlias = (
    "str | Block[object] | Picture | ByFormat | Sequence[Content] | Callable[[], Content] | None"
)


class ByFormat:
    """Content that some formats say differently, or leave out. The web page follows `html`."""

    def __init__(self, usual: Content = None, **others: Content) -> None:
        self.usual, self.others = usual, others

    def in_format(self, format: Format) -> Content:
        usual = self.others.get("html", self.usual) if format == "page" else self.usual
        return self.others.get(format, usual)


@dataclass(frozen=True)
class Fact:
    """A value that is ready to show, such as a figure of the duty, an input or an assumption."""

    name: str
    title: str
    value: str
    remark: str = ""


@dataclass(frozen=True)
class Finding:
    """A conflict, or a check that did not simply pass, in one line."""

    id: str
    title: str
    standing: str
    label: str
    mark: str
    text: str
    remedy: str  # the best one
    remarks: list[str]


@dataclass(frozen=True)
class Column:
    title: Content  # a format that leaves out the title leaves out the column
    style: str = ""  # of its cells; `count` sets them to the right
    unit: str = ""
    is_narrow: bool = False  # in a terminal, the first word of its title has a line of its own


@dataclass(frozen=True)
class Block(Generic[T_co]):
    content: T_co
    style: str = ""

    def __bool__(self) -> bool:
        return bool(self.content)


@dataclass(frozen=True)
class Span(Block[Content]):
    """Words within a line. `strong`, `code` and `button` are those; `line` starts a new line."""

    attributes: Mapping[str, str] = field(default_factory=dict)  # in HTML, such as `href`


class Prose(Block[str]):
    """A rule's own words, in which `this` is code."""


@dataclass(frozen=True)
class Heading(Block[Content]):
    level: int = 2


class Paragraph(Block[Content]):
    pass


class Bullets(Block[Sequence[Content]]):
    pass


class Terms(Block[Sequence[tuple[str, Content]]]):
    """Short texts, each beside its heading."""


class Figures(Block[Sequence[Fact]]):
    """A few values side by side."""


@dataclass(frozen=True)
class Table(Block[Sequence[Sequence[Content]]]):
    columns: Sequence[Column] = ()
    remarks: Sequence[Sequence[str]] = ()  # for each row, to stand below it

    def in_format(self, format: Format) -> tuple[list[Column], list[list[Content]]]:
        kept = [i for i, it in enumerate(self.columns) if list(shown(it.title, format))]
        return [self.columns[i] for i in kept], [[row[i] for i in kept] for row in self.content]


@dataclass(frozen=True)
class Findings(Block[Sequence[Finding]]):
    actions: Mapping[str, Content] | None = None  # on the web page, in the place of the remedies


@dataclass(frozen=True)
class Verdict(Block[str]):
    """The sentence that gives a verdict, which is its style."""

    phrase: str = ""

    def __bool__(self) -> bool:
        return True


@dataclass(frozen=True)
class Group(Block[Content]):
    """Blocks that belong together. With a `fold`, the reader opens them by clicking on that."""

    fold: Content = None
    attributes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Typeset(Block[object]):
    """A check or the steps, whose formulas a macro of parts.html.j2 or parts.md.j2 sets."""

    macro: str = ""


def shown(content: Content, format: Format) -> Iterator["str | Block[object] | Picture"]:
    """The texts and blocks that a format shows, in their order."""
    if isinstance(content, ByFormat):
        yield from shown(content.in_format(format), format)
    elif isinstance(content, str | Picture) or (isinstance(content, Block) and content):
        yield content
    elif isinstance(content, Sequence):
        for part in content:
            yield from shown(part, format)
    elif callable(content):
        yield from shown(content(), format)


def titled(heading: str, *blocks: Content, level: int = 2) -> list[Content]:
    """Blocks under a heading, or nothing if all are empty."""
    return [Heading(heading, level=level), *blocks] if any(blocks) else []


def columns(*titles: str, style: str = "") -> list[Column]:
    return [Column(title, style) for title in titles]


def terms(pairs: Iterable[tuple[str, Content]], style: str = "") -> Terms:
    """Of the pairs that have a text."""
    return Terms([pair for pair in pairs if pair[1]], style)


def prose_lines(texts: Iterable[str], style: str = "") -> list[Span]:
    return [Span(Prose(text), f"line {style}".strip()) for text in texts]


def prose_list(texts: Iterable[str]) -> Bullets:
    return Bullets([Prose(text) for text in texts])


def status(standing: str, text: str = "") -> Span:
    """A standing or a verdict with its mark and colour."""
    return Span(f"{MARKS[standing]} {text or standing}", f"status {standing}")


def title(kicker: str, name: str, needs_kicker: bool = False) -> list[Content]:
    """The first lines of a report. Markdown has the kicker only where the name is not enough."""
    heading: Content = [ByFormat(markdown=f"{kicker}: " if needs_kicker else None), name]
    return [ByFormat(html=Paragraph(kicker, "kicker")), Heading(heading, level=1)]


def link_to_case(name: str, position: int) -> Content:
    return ByFormat(Span(name, attributes={"href": f"#case-{position}"}), page=name)
