"""Jinja2, set up for templates that users may replace: sandboxed, strict and escaping."""

import os
import traceback
from collections.abc import Callable, Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal

import jinja2
from jinja2.exceptions import SecurityError
from jinja2.loaders import split_template_path
from jinja2.meta import find_referenced_templates
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from pumpcheck.render.html import Html
from pumpcheck.render.markdown import escape_markdown as escape_markdown
from pumpcheck.render.markdown import inline, markdown
from pumpcheck.render.sections import Content, Format, Prose
from pumpcheck.support.errors import InputError, listed, quoted, refuse
from pumpcheck.support.files import data_path, read_text
from pumpcheck.support.plaintext import printable

Language = Literal["html", "markdown"]

SUFFIXES = {"html": "html.j2", "markdown": "md.j2"}
# What a report is made of. Any other file beside a template may be a secret.
PARTS = (".j2", ".jinja", ".jinja2", ".html", ".htm", ".md", ".css", ".svg")
MAX_PART_MB = 20
MAX_POWER = 100
MAX_REPEAT = 100_000


class _Sandbox(ImmutableSandboxedEnvironment):
    intercepted_binops = frozenset({"**", "*"})

    def call_binop(self, context: Any, operator: str, left: Any, right: Any) -> Any:
        sizes = [abs(x) if isinstance(x, int | float) else len(x) for x in (left, right)]
        if operator == "**" and (sizes[1] > MAX_POWER or sizes[0] > MAX_REPEAT):
            raise SecurityError(f"a power is over the limit of {MAX_REPEAT} ** {MAX_POWER}")
        is_repeat = not all(isinstance(x, int | float) for x in (left, right))
        if operator == "*" and is_repeat and sizes[0] * sizes[1] > MAX_REPEAT:
            raise SecurityError(f"a repetition is over the limit of {MAX_REPEAT} items")
        return super().call_binop(context, operator, left, right)


def _printable(value: object) -> object:
    return type(value)(printable(value)) if isinstance(value, str) else value


def show(content: Content, format: Format) -> Markup:
    """Sections as Markdown, or as HTML for a report or for the web page."""
    if format == "markdown":
        return Markup(markdown(content, _macros("markdown")))
    return Html(_macros("html"), format).show(content)


@cache
def _macros(language: Language) -> object:
    return _environment(language, None).get_template(f"parts.{SUFFIXES[language]}").module


class _OwnTemplates(jinja2.BaseLoader):
    """A user's template, and those beside and below it. It remembers which files it has read."""

    def __init__(self, template: Path) -> None:
        self.template = template
        self.files_read: set[Path] = set()

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, None, None]:
        path = self.template if template == self.template.name else self._neighbour(template)
        self.files_read.add(path)
        return read_text(path, MAX_PART_MB), None, None

    def _neighbour(self, name: str) -> Path:
        parts = split_template_path(name)
        path = self.template.parent.joinpath(*parts)
        if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for too long a name)
            raise jinja2.TemplateNotFound(name)
        real = path.resolve()
        is_hidden = any(part.startswith(".") for part in (*parts, real.name))
        if is_hidden or not {path.suffix.lower(), real.suffix.lower()}.issubset(PARTS):
            raise SecurityError(
                f"{quoted(name)} is no template. A template is not hidden, "
                f"and its name ends in {listed(PARTS, 'or')}"
            )
        return path


def _environment(language: Language, own: _OwnTemplates | None) -> jinja2.Environment:
    """A user's template finds its neighbours by name, and ours also as `pumpcheck/NAME`."""
    built_in = jinja2.FileSystemLoader(data_path("reports"))
    loaders = [jinja2.PrefixLoader({"pumpcheck": built_in}), *([own] if own else []), built_in]
    environment = _Sandbox(
        loader=jinja2.ChoiceLoader(loaders),
        autoescape=True,
        finalize=_printable if language == "html" else escape_markdown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        optimized=False,  # a template is compiled for one use
    )
    in_line = (lambda it: show(it, "html")) if language == "html" else inline
    environment.filters["prose"] = lambda text: Markup(in_line(Prose(text)))
    environment.filters["show"] = lambda content: show(content, language)
    return environment


@cache
def _built_in_template(language: Language) -> jinja2.Template:
    return _environment(language, None).get_template(f"report.{SUFFIXES[language]}")


def report_css() -> str:
    return _environment("html", None).get_template("report.css").render()


def render(language: Language, context: Mapping[str, object], template: Path | None) -> str:
    if template is None:
        return _built_in_template(language).render(context)
    return _render_own(language, context, _OwnTemplates(template))


def _render_own(language: Language, context: Mapping[str, object], own: _OwnTemplates) -> str:
    try:
        return _environment(language, own).get_template(own.template.name).render(context)
    except InputError:
        raise
    except Exception as error:  # a template can raise whatever an expression can
        raise _template_error(error, own.template) from None


def template_files(
    language: Language, context: Callable[[], Mapping[str, object]], template: Path
) -> set[Path]:
    """The template, and all that it extends, imports or includes, even in a branch not taken."""
    own = _OwnTemplates(template)
    environment = _environment(language, own)
    waiting: set[str | None] = {template.name}
    seen: set[str | None] = set()
    while waiting:
        seen.add(name := waiting.pop())
        if name is None:  # a name that only rendering reveals
            _render_own(language, context(), own)
            continue
        try:
            source, _, _ = own.get_source(environment, name)
            waiting |= set(find_referenced_templates(environment.parse(source))) - seen
        except (jinja2.TemplateNotFound, SecurityError):
            continue
        except (jinja2.TemplateSyntaxError, RecursionError):
            waiting |= {None} - seen
    return own.files_read


def _template_error(error: Exception, template: Path) -> InputError:
    line = getattr(error, "lineno", None)
    for frame in traceback.extract_tb(error.__traceback__):
        line = frame.lineno if frame.filename == "<template>" else line
    missing = "there is no template " if isinstance(error, jinja2.TemplateNotFound) else ""
    cause = str(getattr(error, "message", None) or error).rstrip(".")
    return refuse(f"the template cannot be used: {missing}{cause}.", template, line)
