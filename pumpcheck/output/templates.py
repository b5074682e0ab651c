"""Jinja2, set up for templates that users may replace: sandboxed, strict and escaping."""

import re
import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import jinja2
from jinja2.exceptions import SecurityError
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup, escape

from pumpcheck.errors import InputError, refuse
from pumpcheck.files import read_text, shipped
from pumpcheck.plaintext import one_line, printable

Language = Literal["html", "markdown"]

TEMPLATES = {"html": "report.html.j2", "markdown": "report.md.j2"}
MAX_POWER = 100
MAX_REPEAT = 100_000
# An underscore inside a word is plain text in Markdown, and names are full of them.
MARKDOWN_MARKS = re.compile(
    r"[\\`*\[\]<>|&~#$@]|(?<![^\W_])_|_(?![^\W_])|(?<=\w):(?=//)|(?<=www)\."
)
CODE = re.compile(r"`([^`\n|]+)`")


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


def escape_markdown(value: object) -> Markup:
    if isinstance(value, Markup):
        return value
    return Markup(MARKDOWN_MARKS.sub(r"\\\g<0>", one_line(str(value))))


def _printable(value: object) -> object:
    return type(value)(printable(value)) if isinstance(value, str) else value


def _prose(text: str, language: Language) -> Markup:
    """A rule's own words, in which `this` is code."""
    pieces = CODE.split(text)
    if language == "html":
        parts = [
            Markup("<code>%s</code>") % x if i % 2 else escape(x) for i, x in enumerate(pieces)
        ]
    else:
        parts = [Markup(f"`{x}`") if i % 2 else escape_markdown(x) for i, x in enumerate(pieces)]
    return Markup().join(parts)


def _loader(template: Path | None) -> jinja2.BaseLoader:
    """A user's template finds its neighbours by name, and ours also as `pumpcheck/NAME`."""
    built_in = jinja2.FileSystemLoader(shipped("reports"))
    loaders: list[jinja2.BaseLoader] = [jinja2.PrefixLoader({"pumpcheck": built_in})]
    if template is not None:
        own = jinja2.DictLoader({template.name: read_text(template)})
        loaders += [own, jinja2.FileSystemLoader(template.parent, encoding="utf-8-sig")]
    return jinja2.ChoiceLoader([*loaders, built_in])


def render(language: Language, context: Mapping[str, object], template: Path | None) -> str:
    environment = _Sandbox(
        loader=_loader(template),
        autoescape=True,
        finalize=_printable if language == "html" else escape_markdown,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["prose"] = lambda text: _prose(text, language)
    if template is None:
        return environment.get_template(TEMPLATES[language]).render(context)
    try:
        return environment.get_template(template.name).render(context)
    except Exception as error:  # a template can raise whatever an expression can
        raise _template_error(error, template) from None


def _template_error(error: Exception, template: Path) -> InputError:
    line = getattr(error, "lineno", None)
    for frame in traceback.extract_tb(error.__traceback__):
        line = frame.lineno if frame.filename == "<template>" else line
    missing = "there is no template " if isinstance(error, jinja2.TemplateNotFound) else ""
    cause = str(getattr(error, "message", None) or error).rstrip(".")
    return refuse(f"the template cannot be used: {missing}{cause}.", template, line)
