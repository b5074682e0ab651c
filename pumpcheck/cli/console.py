"""Printing, to a terminal, a pipe or a console that is not UTF-8."""

import codecs
import os
import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TextIO

from pumpcheck.support.errors import refuse
from pumpcheck.support.plaintext import Line, one_line, plain

PATIENCE = 0.5  # seconds
# What stands in for a sign that the console cannot show.
STAND_INS = {
    **{"✓": "+", "✗": "x", "–": "-", "−": "-", "→": ">"},
    **{"≤": "<=", "≥": ">=", "≈": "~", "±": "+/-"},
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


def open_closed_streams() -> None:
    """After `2>&-` Python has no stream, and the next file opened would take its number."""
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, Path(os.devnull).open("r+", encoding="utf-8"))  # noqa: SIM115


def _give_up(stream: TextIO) -> None:
    """Python flushes the stream once more on its way out, and exits with 120 if that fails."""
    with suppress(OSError, ValueError), Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


@contextmanager
def _until_pipe_closes() -> Iterator[None]:
    """`pumpcheck check … | head` still ends with the verdict's exit code."""
    try:
        yield
        sys.stdout.flush()
    except BrokenPipeError:
        _give_up(sys.stdout)
    except OSError as error:
        _give_up(sys.stdout)
        reason = (error.strerror or str(error)).lower()
        raise refuse(f"standard output cannot be written: {reason}.") from None


@contextmanager
def if_stderr_works() -> Iterator[None]:
    """A message that cannot be shown changes neither the exit code nor the files."""
    try:
        yield
        sys.stderr.flush()
    except OSError:
        _give_up(sys.stderr)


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


def emit(pieces: Iterable[str | bytes]) -> None:
    """A document is UTF-8, whatever the console is."""
    with _until_pipe_closes():
        for piece in pieces:
            data = piece.encode(errors="backslashreplace") if isinstance(piece, str) else piece
            sys.stdout.buffer.write(data)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on standard error, if that is a terminal and the work turns out to be long."""
    started, lock = time.monotonic(), threading.Lock()
    with ExitStack() as stack:

        @cache
        def bar() -> Any:
            from rich.console import Console
            from rich.markup import escape
            from rich.progress import Progress

            console = Console(stderr=True)
            progress = Progress(console=console, transient=True, redirect_stdout=False)
            stack.enter_context(progress)
            return partial(progress.update, progress.add_task(escape(one_line(label)), total=None))

        def advance(done: int = 0, total: int | None = None) -> None:
            if sys.stderr.isatty() and time.monotonic() - started >= PATIENCE:
                with lock:
                    bar()(completed=done or None, total=total)

        # Work that cannot tell how far it has come gets a bar that only shows that it goes on.
        timer = threading.Timer(4 * PATIENCE, advance)
        timer.start()
        try:
            yield advance
        finally:
            timer.cancel()
            timer.join()


def complain(messages: Iterable[str], label: str = "error") -> None:
    with if_stderr_works():
        for message in messages:
            print(_showable(f"{label}: {one_line(message)}", sys.stderr.encoding), file=sys.stderr)
