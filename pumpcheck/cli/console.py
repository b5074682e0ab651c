"""Printing, to a terminal, a pipe or a console that is not UTF-8."""

import codecs
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from pumpcheck.plaintext import Line, one_line, plain

# What stands in for a sign that the console cannot show.
STAND_INS = {
    **{
        "✓": "+",
        "✗": "x",
        "–": "-",
        "−": "-",
        "→": ">",
        "≤": "<=",
        "≥": ">=",
        "≈": "~",
        "±": "+/-",
    },
    **{"×": "x", "·": "*", "²": "2", "³": "3", "°": "deg", "√": "sqrt", "…": "...", "µ": "u"},
    **{"│": "|", "├": "+", "└": "`", "─": "-", "π": "pi", "ρ": "rho", "σ": "sigma", "Δ": "d"},
    **{"η": "eta", "β": "beta", "μ": "mu", "ν": "nu", "ε": "eps", "Σ": "sum "},
}


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    return "".join(STAND_INS.get(sign) or ascii(sign)[1:-1] for sign in signs), error.end


codecs.register_error("pumpcheck", _stand_in)


def _showable(text: str, encoding: str | None) -> str:
    return text.encode(encoding or "utf-8", "pumpcheck").decode(encoding or "utf-8")


@contextmanager
def _until_pipe_closes() -> Iterator[None]:
    """`pumpcheck check … | head` still ends with the verdict's exit code."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def show(lines: Iterable[Line]) -> None:
    encoding = sys.stdout.encoding
    with _until_pipe_closes():
        if not sys.stdout.isatty() or os.environ.get("NO_COLOR"):
            sys.stdout.write(_showable(plain(lines), encoding))
            return
        from rich.console import Console
        from rich.text import Text

        console = Console(highlight=False, soft_wrap=True)
        for line in lines:
            spans = ((_showable(one_line(text), encoding), style) for text, style in line)
            console.print(Text.assemble(*spans))


def emit(pieces: Iterable[str]) -> None:
    """A document is UTF-8, whatever the console is."""
    with _until_pipe_closes():
        for piece in pieces:
            sys.stdout.buffer.write(piece.encode("utf-8", errors="backslashreplace"))


def complain(messages: Iterable[str]) -> None:
    for message in messages:
        print(_showable(f"error: {one_line(message)}", sys.stderr.encoding), file=sys.stderr)
