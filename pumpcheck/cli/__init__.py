"""Arguments in, exit code out. Commands import what they need when they run."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

import click

from pumpcheck.cli import cases, check, rules, serve, starting
from pumpcheck.cli.console import complain, if_stderr_works, open_closed_streams
from pumpcheck.support.errors import InputError
from pumpcheck.version import __version__

INVALID = 2
INTERRUPTED = 130
COMMANDS = [check.check, cases.solve, cases.explain, cases.sign, cases.diff, serve.serve]
COMMANDS += [rules.rules, starting.init, starting.schema]
SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


@click.group(commands=COMMANDS, context_settings=SETTINGS)
@click.version_option(__version__, prog_name="pumpcheck")
def pumpcheck() -> None:
    """A linter for pumps: it solves what is unknown, checks the limits and writes the report.

    Exit codes: 0 pass, 1 fail, 2 invalid input, 3 incomplete.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    try:
        return int(pumpcheck.main(arguments, "pumpcheck", standalone_mode=False) or 0)
    except click.ClickException as error:
        with if_stderr_works():
            error.show()
    except InputError as error:
        complain(map(str, error.problems))
    except (click.Abort, KeyboardInterrupt):
        complain(["interrupted."])
        return INTERRUPTED
    except OSError as error:
        reason = f"{error.strerror or error}.".lower()
        complain([f"{error.filename}: {reason}" if error.filename else reason])
    except Exception as error:  # Python's own exit code, 1, would read as "fail"
        complain([f"this is a fault in pumpcheck, not in your input: {error!r}"])
    return INVALID


def main() -> NoReturn:
    # Importing sympy and the rules makes a great many objects and no garbage. Collecting it at
    # the usual pace, and once more on the way out, would take a quarter of a short run.
    gc.set_threshold(2_000_000)
    # Otherwise pydantic searches every installed package for plugins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    open_closed_streams()
    with if_stderr_works():  # a library may have left a warning in its buffer
        code = run()
    gc.freeze()
    sys.exit(code)
