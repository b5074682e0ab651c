"""Building what formulas are made of: quantities, tables and functions."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from pumpcheck.rulebook import nodes
from pumpcheck.rulebook.dimensions import require_kind
from pumpcheck.rulebook.lists import Entry
from pumpcheck.rulebook.model import Function, Quantity, Range
from pumpcheck.rulebook.names import normalise, split_header
from pumpcheck.rulebook.parse import Scope, parse, size_of
from pumpcheck.rulebook.schema import FunctionSpec, QuantitySpec, TableSpec
from pumpcheck.rulebook.series import Catalogue, Series
from pumpcheck.rulebook.values import read_number, read_words
from pumpcheck.support.errors import UnreadableError, quoted
from pumpcheck.units.registry import DIMENSIONLESS, Unit, parse_unit
from pumpcheck.units.showing import EVERYDAY

INTERVAL = re.compile(r"([\[(])([^,]+),([^,]+)([\])])")
FLAG_WORDS = {"true": "true", "yes": "true", "false": "false", "no": "false"}


def build_quantity(
    name: str, spec: QuantitySpec, tables: dict[str, TableSpec], topic: str, entry: Entry | None
) -> Quantity:
    unit = parse_unit(spec.unit)
    shown_in = parse_unit(EVERYDAY.get(spec.unit, spec.unit) if spec.show is None else spec.show)
    if shown_in.dimension != unit.dimension:
        raise UnreadableError("`show` and `unit` are of different dimensions.")
    if spec.turns_on and spec.role is None:
        raise UnreadableError('`turns_on` needs a role: "rating", "demand" or "reading".')
    quantity = Quantity(
        name=name,
        title=spec.title,
        type=spec.type,
        symbol=spec.symbol or name,
        unit=unit,
        shown_in=shown_in,
        range=_range(spec.range, unit),
        topic=topic,
        lenient=spec.beyond_range == "unknown",
        reference=spec.reference,
        choices=FLAG_WORDS if spec.type == "flag" else _choices(spec, tables),
        twins=tuple(spec.twins),
        counterpart_of=spec.counterpart_of,
        alone_means=spec.alone_means,
        most_entries=spec.most_entries,
        entry_of=spec.entry_of,
        aliases=tuple(spec.aliases),
        measurable=True if spec.lever is not None else spec.measurable,
        entry=entry,
        headline=spec.headline and not entry,
        money=spec.money,
        lever=spec.lever,
        break_even_within=_break_even_range(spec, unit),
        assumed_as=spec.assumed_as,
        role=spec.role,
        turns_on=tuple(spec.turns_on),
        accounts_for=tuple(spec.accounts_for),
        source=spec.source,
        note=spec.note,
    )
    if spec.default is None:
        return quantity
    if quantity.is_numeric:
        return replace(quantity, default=read_number(quantity, spec.default).value)
    return replace(quantity, default=read_words(quantity, spec.default))


def like_its_counterpart(spec: QuantitySpec, counterpart: QuantitySpec) -> QuantitySpec:
    """A counterpart need not repeat the unit and the range of the quantity that it stands for."""
    keys = ("type", "unit", "show", "range", "reference", "choices", "lever")
    unset = (key for key in keys if key not in spec.model_fields_set)
    return spec.model_copy(update={key: getattr(counterpart, key) for key in unset})


def _range(text: str, unit: Unit) -> Range:
    match = INTERVAL.fullmatch(text.strip())
    opening, low, high, closing = match.groups() if match else ("",) * 4
    try:
        bounds = unit.to_si(float(low)), unit.to_si(float(high))
    except ValueError:
        raise UnreadableError(f'the range {quoted(text)} must look like "(0, 100]".') from None
    if not bounds[0] < bounds[1]:
        raise UnreadableError(f"the range {quoted(text)} is empty.")
    return Range(*bounds, includes_low=opening == "[", includes_high=closing == "]")


def _break_even_range(spec: QuantitySpec, unit: Unit) -> Range | None:
    if spec.break_even_within is None:
        return None
    sweep = _range(spec.break_even_within, unit)
    if spec.type != "number" or spec.default is None or not math.isfinite(sweep.high - sweep.low):
        raise UnreadableError("`break_even_within` needs two finite ends, a number and a default.")
    return sweep


def _choices(spec: QuantitySpec, tables: dict[str, TableSpec]) -> dict[str, str]:
    if isinstance(spec.choices, str):
        if spec.choices not in tables:
            raise UnreadableError(f"there is no table {spec.choices} to take the choices from.")
        spellings = [_keys_of(row) for row in tables[spec.choices].rows]
    else:
        spellings = [choice.split("|") for choice in spec.choices]
    if bool(spellings) != (spec.type in ("choice", "list")) and spec.type != "text":
        raise UnreadableError('`choices` goes with type = "choice" or "list", and they need it.')
    return {normalise(str(word)): str(words[0]) for words in spellings for word in words}


def _keys_of(row: list[Any]) -> list[Any]:
    return row[0] if isinstance(row[0], list) else row[:1]


def build_columns(name: str, spec: TableSpec) -> dict[str, Series | Catalogue]:
    """Each column of a table after the first, which holds the keys."""
    for row in spec.rows:
        if len(row) != len(spec.columns) or not all(isinstance(x, float) for x in row[1:]):
            raise UnreadableError(f"the row {row} needs a key and a number for each column.")
    rows = [(key, row) for row in spec.rows for key in _keys_of(row)]
    keys = [key for key, _ in rows]
    if len({type(key) for key in keys}) != 1 or len(set(keys)) < len(keys):
        raise UnreadableError("the keys must be all numbers or all words, and each stand once.")
    headers = [split_header(column) for column in spec.columns]
    key_unit, *units = [parse_unit(unit or "") for _, unit in headers]
    columns: dict[str, Series | Catalogue] = {}
    for position, unit in enumerate(units, start=1):
        values = unit.to_si(np.array([row[position] for _, row in rows], dtype=float))
        column = f"{name}.{headers[position][0]}"
        if isinstance(keys[0], str):
            columns[column] = Catalogue(dict(zip(keys, values.tolist(), strict=True)), unit)
        else:
            order = np.argsort(keys)
            sorted_keys = key_unit.to_si(np.array(keys)[order])
            columns[column] = Series(sorted_keys, values[order], spec.lookup, key_unit, unit)
    return columns


def build_function(name: str, spec: FunctionSpec, outer: Scope) -> Function:
    local: dict[str, nodes.Node] = {}
    scope = Scope({}, local, outer.functions, outer.tables, arguments=tuple(spec.arguments))
    for label, text in spec.where.items():
        local[label] = parse(text, scope)
    formula = parse(spec.formula, scope)
    valid = parse(spec.valid or "True", scope)
    require_kind(formula, DIMENSIONLESS, scope, "the formula, which works on plain numbers,")
    require_kind(valid, "a condition", scope, "`valid`")
    if any(nodes.operator(n) in nodes.FACTS for part in (formula, valid) for n in nodes.walk(part)):
        raise UnreadableError("a function sees only its arguments.")
    clauses = [f"{label} = {text}" for label, text in spec.where.items()]
    written = " ".join(spec.formula.split()) + (f", where {'; '.join(clauses)}" if clauses else "")
    return Function(
        name=name,
        arguments={label: parse_unit(unit) for label, unit in spec.arguments.items()},
        unit=parse_unit(spec.unit),
        formula=formula,
        valid=valid,
        written=written + (f"; for {spec.valid}" if spec.valid else ""),
        source=spec.source,
        note=spec.note,
        # A call counts for more than a term, so that a long chain of them meets the limit early.
        size=size_of(formula) + size_of(valid) + 100,
    )
