"""Adding a scenario or a waiver to the text of a case file."""

import tomlkit
from pydantic import BaseModel

from pumpcheck.inputs.case import Waiver
from pumpcheck.rulebook.schema import Words
from pumpcheck.support.errors import refuse


class NewScenario(BaseModel, extra="forbid"):
    name: Words
    quantity: Words
    value: Words


def with_scenario(text: str, scenario: NewScenario) -> str:
    """A scenario of that name gains the value."""
    document = tomlkit.parse(text)
    scenarios = document.setdefault("scenarios", tomlkit.table(is_super_table=True))
    if not isinstance(scenarios, dict):
        raise refuse("scenarios must be tables. Edit the file's text.")
    scenarios.setdefault(scenario.name, tomlkit.table())[scenario.quantity] = scenario.value
    return tomlkit.dumps(document)


def with_waiver(text: str, waiver: Waiver) -> str:
    document = tomlkit.parse(text)
    waivers = document.setdefault("waivers", tomlkit.aot())
    if not isinstance(waivers, list):
        raise refuse("waivers must be a list. Edit the file's text.")
    waivers.append(waiver.model_dump(exclude_none=True))
    return tomlkit.dumps(document)
