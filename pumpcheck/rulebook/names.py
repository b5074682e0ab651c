"""From a name as it was typed to the quantity that it means."""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress

from pumpcheck.rulebook.hints import LONGEST_NAME, fitting, one_slip_from
from pumpcheck.rulebook.matcher import matches, offered
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.support.errors import UnreadableError, listed, quoted
from pumpcheck.units.registry import parse_unit

NAME_WITH_UNIT = re.compile(r"(.*?)\s*(?:\[([^\[\]]*)\]|\(((?:[^()]|\([^()]*\))*)\))")


class OutOfScopeError(UnreadableError):
    """The case is of a kind that the rules cannot judge."""


class UnknownNameError(UnreadableError):
    """A name that means no quantity, or several."""


def normalise(name: str) -> str:
    """Letter case, spaces, hyphens and invisible characters make no difference to a name."""
    plain = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\s._\-\u2010-\u2015\u200b\ufeff]+", "_", plain).strip("_")


def as_id(text: str) -> str:
    """The id of a check or pack, however it was typed."""
    return normalise(text).replace("_", "-")


def split_header(header: str) -> tuple[str, str | None]:
    """`flow [m3/h]` and `NPSHr (ft)` as a name and a unit."""
    text = " ".join(header.split())
    match = NAME_WITH_UNIT.fullmatch(text) if len(text) <= 200 else None
    if match is None or not match[1]:
        return text, None
    return match[1], match[2] if match[2] is not None else match[3]


def has_words(key: str, words: str) -> bool:
    """Whether one normalised name holds another, as whole words."""
    return f"_{words}_" in f"_{key}_"


def why_out_of_scope(text: str, out_of_scope: Mapping[str, str]) -> str | None:
    key = normalise(text)
    return next((why for words, why in out_of_scope.items() if has_words(key, words)), None)


def usual_spelling(rulebook: Rulebook, name: str) -> str:
    """`force_main_diameter` as `discharge_diameter`. A name that is known as it stands, stays."""
    key = normalise(name)
    if _is_listed(rulebook, key):
        return key
    starts = [prefix for prefix in rulebook.prefixes if key.startswith(f"{prefix}_")]
    prefix = max(starts, key=len, default="")
    return (rulebook.prefixes.get(prefix, "") + key.removeprefix(prefix)).lstrip("_")


def _is_listed(rulebook: Rulebook, key: str) -> bool:
    return key in rulebook.spellings or key in rulebook.ambiguous


def is_known(rulebook: Rulebook, name: str) -> bool:
    return _is_listed(rulebook, usual_spelling(rulebook, name))


def quantities_meant(rulebook: Rulebook, name: str) -> list[Quantity]:
    """Every quantity that a name can stand for, the usual one first."""
    key = usual_spelling(rulebook, name)
    if meant := rulebook.spellings.get(key):
        names = [meant, *rulebook.by_unit.get(meant, ())]
    else:
        names = rulebook.ambiguous[key].options if key in rulebook.ambiguous else []
    return [rulebook.quantities[it] for it in names]


def find_quantity(
    rulebook: Rulebook, name: str, unit_text: str | None = None, table: str = ""
) -> Quantity:
    """The quantity of that name. A unit such as `barg` or `t/h` settles which one is meant.

    `table` is that of the case file under which the name stands.
    """
    key, options = usual_spelling(rulebook, name), quantities_meant(rulebook, name)
    if key in rulebook.spellings:
        return (fitting(options, unit_text) or options)[0]
    if not options:
        if why := why_out_of_scope(name, rulebook.out_of_scope):
            raise OutOfScopeError(why)
        hint = "`pumpcheck rules list` shows every name."
        if nearest := _hints_for(rulebook, name, unit_text):
            hint = f"Did you mean {_offered(rulebook, nearest, table)}?"
        raise UnknownNameError(f"{quoted(name)} is not a name that pumpcheck knows. {hint}")
    possible = _left_by_unit(options, unit_text)
    if len(possible) == 1:
        return possible[0]
    offer = _offered(rulebook, [it.name for it in possible], table)
    raise UnknownNameError(f"{name} is ambiguous. {rulebook.ambiguous[key].why} Write {offer}.")


def _hints_for(rulebook: Rulebook, name: str, unit_text: str | None) -> list[str]:
    """No hint is better than a wrong one, so a name that only shares a word gets none."""
    unit = unit_text if fitting(rulebook.quantities.values(), unit_text) else None
    whole = [it for it in matches(rulebook, name, unit=unit) if it.is_whole]
    best = [it for it in whole if it.score == whole[0].score]
    slips = one_slip_from(rulebook, usual_spelling(rulebook, name), unit_text)
    return slips or [it.name for it in offered(best)]


def _left_by_unit(options: list[Quantity], unit_text: str | None) -> list[Quantity]:
    """The options that a unit leaves, by its dimension and by its saying gauge or absolute."""
    possible = fitting(options, unit_text) or options
    with suppress(UnreadableError):
        if reference := parse_unit(unit_text or "").reference:
            return [it for it in possible if it.reference == reference] or possible
    return possible


def _offered(rulebook: Rulebook, names: list[str], table: str) -> str:
    """The names as they are to be typed where the user's stands."""
    prefix = rulebook.prefixes.get(normalise(table), normalise(table))
    if not prefix:
        return listed(names, "or")
    here = [it.removeprefix(f"{prefix}_") for it in names if it.startswith(f"{prefix}_")]
    others = [it for it in names if not it.startswith(f"{prefix}_")]
    places = ((here, f"under [{table}]"), (others, "above the first table"))
    return ", or ".join(f"{listed(words, 'or')} {where}" for words, where in places if words)


def by_its_word(rulebook: Rulebook, quantity: Quantity, typed: object) -> Quantity:
    """A rating that is typed as `PN16` is a class, which is another quantity."""
    others = (rulebook.quantities[name] for name in rulebook.by_unit.get(quantity.name, ()))
    word = normalise(typed[:LONGEST_NAME]) if isinstance(typed, str) else ""
    return next((it for it in others if word in it.choices), quantity)
