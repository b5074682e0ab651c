"""Options that several commands share."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import click


def _read_settings(_context: object, _option: object, settings: Sequence[str]) -> dict[str, str]:
    values: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals or not name:
            raise click.BadParameter(f'write NAME=VALUE, such as "flow=60 m3/h", not "{setting}".')
        if name in values:
            raise click.BadParameter(f"{name} is given twice. Keep one.")
        values[name] = value
    return values


def _read_packs(_context: object, _option: object, packs: Sequence[str]) -> list[str] | None:
    return [name for listed in packs for name in listed.split(",")] or None


FILE = click.Path(path_type=Path)

values = click.option(
    "--set",
    "values",
    multiple=True,
    metavar="NAME=VALUE",
    callback=_read_settings,
    help="Give a value. It replaces a case's own, and fills the gaps of a table.",
)
packs = click.option(
    "--pack",
    "packs",
    multiple=True,
    metavar="PACK",
    callback=_read_packs,
    help="Run exactly these packs; `auto` adds those that would turn on by themselves.",
)
rules = click.option(
    "--rules", multiple=True, type=FILE, metavar="FILE", help="Add a rule file of your own."
)
units = click.option(
    "--units",
    type=click.Choice(["si", "us"], case_sensitive=False),
    help="The units that people read; without it, those of the case. JSON keeps its own.",
)
as_of = click.option(
    "--as-of",
    type=click.DateTime(["%Y-%m-%d"]),
    metavar="DATE",
    callback=lambda _context, _option, day: day.date() if day else date.today(),
    help="Judge the expiry of waivers on this day, not today.",
)
