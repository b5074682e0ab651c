"""The rulebook, once it is loaded and checked."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pumpcheck.rulebook.lists import Entry
from pumpcheck.rulebook.nodes import FALSE, TRUE, Node
from pumpcheck.rulebook.schema import (
    AmbiguousSpec,
    Basis,
    CurveSpec,
    Example,
    FixSpec,
    HeaderSpec,
    MeaningSpec,
    QuantityType,
    RelationKind,
    Role,
    SectionSpec,
    Severity,
    TableSpec,
    TopicSpec,
    WindowSpec,
)
from pumpcheck.rulebook.series import ROUNDING, Items
from pumpcheck.rulebook.shadowing import OwnRules
from pumpcheck.support.errors import Place
from pumpcheck.units.registry import Reference, Unit
from pumpcheck.units.showing import show


@dataclass(frozen=True)
class Range:
    """The values that a quantity can physically have, in SI."""

    low: float = -math.inf
    high: float = math.inf
    includes_low: bool = False
    includes_high: bool = False

    def holds(self, value: Any) -> Any:
        # A closed end forgives rounding: an efficiency of 1 + 1e-16 is an efficiency of 1.
        if self.includes_low:
            above = value >= self.low - ROUNDING * abs(self.low) - 1e-12
        else:
            above = value > self.low
        if self.includes_high:
            below = value <= self.high + ROUNDING * abs(self.high) + 1e-12
        else:
            below = value < self.high
        return np.logical_and(above, below)

    def describe(self, unit: Unit) -> str:
        parts = []
        if math.isfinite(self.low):
            parts.append(f"{'at least' if self.includes_low else 'above'} {show(self.low, unit)}")
        if math.isfinite(self.high):
            parts.append(f"{'at most' if self.includes_high else 'below'} {show(self.high, unit)}")
        return " and ".join(parts) or "finite"


@dataclass(frozen=True, eq=False)
class Quantity:
    name: str
    title: str
    type: QuantityType
    symbol: str
    unit: Unit
    shown_in: Unit
    range: Range
    topic: str
    lenient: bool = False
    reference: Reference | None = None
    choices: Mapping[str, str] = field(default_factory=dict)  # each spelling, to its choice
    default: object = None
    twins: tuple[str, ...] = ()
    counterpart_of: str | None = None  # the same fact of another machine, such as a second pump
    alone_means: str | None = None  # it is read as that quantity, unless that is given too
    most_entries: int | None = None  # it counts the entries of a list, up to so many
    entry_of: str | None = None  # it picks an entry of that list
    entry: Entry | None = None  # the entry of a list that it belongs to
    aliases: tuple[str, ...] = ()
    measurable: bool | None = None
    headline: bool = False
    money: str = ""  # "currency", or a price such as "currency/kWh"
    lever: int | None = None
    break_even_within: Range | None = None  # where its default is tried, to see how far it holds
    assumed_as: str = ""
    role: Role | None = None
    turns_on: tuple[str, ...] = ()
    accounts_for: tuple[str, ...] = ()  # inputs that are given for its sake, and not for a check's
    source: str = ""
    note: str = ""
    out_of_scope: Mapping[str, str] = field(default_factory=dict)  # words in a value, and why

    @property
    def is_identity(self) -> bool:
        return self.type == "identity"

    @property
    def is_numeric(self) -> bool:
        return self.type in ("number", "whole")

    @property
    def is_checkable(self) -> bool:
        return self.type != "flag" and not self.most_entries

    @property
    def is_limit(self) -> bool:
        return self.name.startswith("limit_")


@dataclass(frozen=True, eq=False)
class Function:
    """A formula on plain numbers, in the units in which it was fitted."""

    name: str
    arguments: Mapping[str, Unit]
    unit: Unit
    formula: Node
    valid: Node
    written: str
    source: str
    note: str
    size: int


class Formulas(NamedTuple):
    """A relation's two sides and its condition, parsed."""

    left: Node
    right: Node
    when: Node = TRUE
    one_way: bool = False


@dataclass(frozen=True, eq=False)
class Relation:
    id: str
    kind: RelationKind
    target: str
    parse: Formulas | Callable[[], Formulas]  # a call waits until a case needs the relation
    topic: str
    source: str
    written: str
    written_when: str = ""
    priority: int = 0
    backwards: bool = False
    settles: str | None = None
    presumes: tuple[str, ...] = ()
    note: str = ""
    if_missing: str = ""
    examples: tuple[Example, ...] = ()
    example_within: float = 0.0

    @cached_property
    def formulas(self) -> Formulas:
        return self.parse if isinstance(self.parse, Formulas) else self.parse()

    def applying(self, when: Node) -> "Relation":
        return replace(self, parse=self.formulas._replace(when=when))


@dataclass(frozen=True, eq=False)
class Note:
    text: str
    when: Node = TRUE
    topic: str = ""


@dataclass(frozen=True, eq=False)
class Check:
    """A check, or a constraint: a check on the inputs themselves, whose failure is a conflict."""

    id: str
    title: str
    require: Node
    applies: Node
    severity: Severity
    why: str
    source: str
    topic: str
    written: str
    written_applies: str
    passes: Example
    fails: Example
    basis: Basis | None = None
    in_words: str = ""  # the requirement, for people
    advice: tuple[Note, ...] = ()
    levers: tuple[str, ...] | None = None
    limit_first: bool = False  # as in `rating >= load`, which is shown the other way round
    at: tuple[str, ...] = ()  # operating points; with none, the duty alone
    repeats: tuple[str, ...] = ()  # other checks, to be made again at those points
    not_in: Mapping[str, str] = field(default_factory=dict)  # operating states, and why not
    in_every_state: bool = False  # asked for by a user's check; a built-in one need not ask
    if_undetermined: Severity | None = None
    if_missing: str = ""  # why it is undetermined, where no input can be asked for
    at_all_times: bool = False  # in a log, it may not fail for any share of the time


@dataclass(frozen=True, eq=False)
class Total:
    """How a quantity follows from all the rows of a log."""

    name: str
    kind: str
    formula: Node
    written: str
    when: Node
    weight: Node
    per: Node | None
    counts_stops: bool
    is_default: bool  # the case may give the value instead
    until: str | None  # the check that a trend leads towards


@dataclass(frozen=True, eq=False)
class Change:
    """One way in which another operating point differs from the duty."""

    when: Node
    frees: frozenset[str]  # inputs and curves that hold at the duty only
    numbers: Mapping[str, Node]  # new inputs, as formulas of the values at the duty
    words: Mapping[str, str | Items]
    curves: Mapping[str, str]  # each curve, and the one that takes its place
    note: Note | None
    counterparts: Mapping[str, str]  # each input, and the one that takes its place if it is given


@dataclass(frozen=True, eq=False)
class Point:
    """An operating point other than the duty, as the changes that lead to it."""

    id: str
    title: str
    when: Node
    needs: frozenset[str]
    changes: tuple[Change, ...]
    includes: frozenset[str] = frozenset()  # the ids of the points that it is built on, and its own
    each: tuple[str, Node, Node] | None = None  # a count, with its first and its last value
    is_state: bool = False  # every check is made there, unless it says why not
    then: tuple[str, ...] = ()  # the further states that are reached from this one
    shown_only_if_worse: bool = False


class Scaling(NamedTuple):
    inputs: frozenset[str]
    factor: Node
    when: Node


class SolvedAgain(NamedTuple):
    """Where the scaled figures are only a start, and the point that the case then moves to."""

    point: Point
    when: Node
    unless_restated: frozenset[str]


@dataclass(frozen=True, eq=False)
class Adjustment:
    """How stated figures move when a scenario or a range changes what they were stated at."""

    follows: tuple[str, ...]  # the inputs that set it off; the first that has changed counts
    stated_at: Mapping[str, Node]  # for each, the value to go by if the base case has no single one
    scalings: tuple[Scaling, ...]
    changes: tuple[Change, ...]
    solved_again: SolvedAgain | None
    note: Note
    if_missing: Note | None  # with it, figures are left out when there is no value to go by

    @cached_property
    def inputs(self) -> frozenset[str]:
        return frozenset[str]().union(*(scaling.inputs for scaling in self.scalings))


@dataclass(frozen=True, eq=False)
class Pack:
    """A set of checks that run together, with its own limits and severities."""

    id: str
    title: str
    checks: Mapping[str, Node]  # each check, and when an automatic run includes it
    trigger: Node
    written_trigger: str
    includes: tuple[str, ...]
    limits: Mapping[str, float]
    severity: Mapping[str, Severity]
    leaves_out: str
    adds: tuple[str, ...] = ()  # packs that turn on beside it by their own triggers
    replaces: frozenset[str] = frozenset()
    offered_for: frozenset[str] = frozenset()  # where only these fail, its note is shown
    note: str = ""


@dataclass(eq=False)
class Rulebook:
    quantities: dict[str, Quantity] = field(default_factory=dict)
    relations: dict[str, Relation] = field(default_factory=dict)
    constraints: dict[str, Check] = field(default_factory=dict)
    checks: dict[str, Check] = field(default_factory=dict)
    packs: dict[str, Pack] = field(default_factory=dict)
    notes: dict[str, Note] = field(default_factory=dict)
    points: dict[str, Point] = field(default_factory=dict)
    adjustments: dict[str, Adjustment] = field(default_factory=dict)  # in the order of their use
    totals: dict[str, Total] = field(default_factory=dict)
    fixed: dict[str, Node] = field(default_factory=dict)  # when each of these is no remedy
    topics: dict[str, TopicSpec] = field(default_factory=dict)
    definitions: dict[str, str] = field(default_factory=dict)  # as written
    functions: dict[str, Function] = field(default_factory=dict)
    tables: dict[str, TableSpec] = field(default_factory=dict)
    curves: dict[str, CurveSpec] = field(default_factory=dict)
    curve_units: dict[str, tuple[Unit, Unit]] = field(default_factory=dict)  # key and value
    curve_topics: dict[str, str] = field(default_factory=dict)
    ambiguous: dict[str, AmbiguousSpec] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    # Where each rule is written, by section and id. Finding its line is slow, so it waits.
    places: dict[tuple[str, str], Callable[[], Place]] = field(default_factory=dict)
    spellings: dict[str, str] = field(default_factory=dict)  # each alias, to its quantity
    by_unit: dict[str, list[str]] = field(default_factory=dict)  # what a unit may turn each into
    prefixes: dict[str, str] = field(default_factory=dict)  # each, to the one that it stands for
    sides: dict[str, str] = field(default_factory=dict)  # each word, to the side that it names
    headers: dict[str, HeaderSpec] = field(default_factory=dict)  # by quantity
    synonyms: dict[str, list[str]] = field(default_factory=dict)
    word_lists: dict[str, list[str]] = field(default_factory=dict)
    meanings: dict[str, list[MeaningSpec]] = field(default_factory=dict)  # by quantity
    out_of_scope: dict[str, str] = field(default_factory=dict)  # words in a name, and why
    fixes: dict[str, FixSpec] = field(default_factory=dict)  # by quantity
    windows: dict[str, WindowSpec] = field(default_factory=dict)  # by quantity
    sections: dict[str, SectionSpec] = field(default_factory=dict)
    lists: dict[str, Quantity] = field(default_factory=dict)  # the quantity that counts each
    own: OwnRules = field(default_factory=OwnRules)

    def built_in(self, name: str, section: str = "quantities") -> str:
        """What a built-in is called here. A user's rule file may have taken its usual name."""
        return self.own.renamed.get((section, name), name)

    @cached_property
    def twins(self) -> dict[str, frozenset[str]]:
        """For each quantity, the names that state the same fact, its own among them."""
        groups = {name: frozenset({name}) for name in self.quantities}
        for quantity in self.quantities.values():
            for twin in quantity.twins:
                merged = groups[quantity.name] | groups[twin]
                groups.update(dict.fromkeys(merged, merged))
        return groups

    @cached_property
    def measurable(self) -> frozenset[str]:
        """What a person can be asked for: all that is marked so, or that no relation gives."""
        computed = {relation.target for relation in self.relations.values()}
        names = [
            name
            for name, quantity in self.quantities.items()
            if quantity.measurable or (quantity.measurable is None and name not in computed)
        ]
        return frozenset({*names, *self.curve_units})

    @cached_property
    def intermediate(self) -> frozenset[str]:
        """The built-in quantities that are only steps of a calculation: nobody is asked for one."""
        relations = self.relations.values()
        computed = {it.target for it in relations} - {
            it.target for it in relations if it.kind == "default"
        }
        return frozenset(computed - self.measurable - self.own.spellings)

    @cached_property
    def marked(self) -> tuple[Quantity, ...]:
        """The ratings, demands and readings."""
        return tuple(quantity for quantity in self.quantities.values() if quantity.role)

    @cached_property
    def default_pack_by_check(self) -> dict[str, Pack]:
        """For each check, the pack under which it runs when a marked quantity turns it on."""

        def rank(pack: Pack, check: str) -> tuple[bool, bool]:
            return pack.trigger is FALSE, pack.checks[check] is not FALSE

        homes: dict[str, Pack] = {}
        for pack in self.packs.values():
            for check in pack.checks:
                if check not in homes or rank(pack, check) < rank(homes[check], check):
                    homes[check] = pack
        return homes

    @cached_property
    def headlines(self) -> frozenset[str]:
        """The quantities that a table of results has a column for."""
        return frozenset(
            name for name, it in self.quantities.items() if it.headline and it.is_numeric
        )

    def name_in(self, entry: Entry, key: str) -> str:
        """What one of a built-in entry's quantities is called here."""
        return self.built_in(entry.name(key))

    def fix_for(self, name: str) -> FixSpec:
        """How a person would change this input. A second pump's is changed like the first's."""
        like = self.quantities[name].counterpart_of
        return self.fixes.get(name) or self.fixes.get(like or "") or FixSpec.model_construct()

    def section_of(self, name: str) -> str:
        """The part of an installation that a quantity describes. The first takes what is left."""
        quantity = self.quantities[name]
        topic = self.lists[quantity.entry.list].topic if quantity.entry else quantity.topic
        named = (id for id, it in self.sections.items() if name in it.quantities)
        by_topic = (id for id, it in self.sections.items() if topic in it.topics)
        return next(named, None) or next(by_topic, next(iter(self.sections)))

    def constant(self, name: str) -> float:
        """The constant default of a quantity, in SI."""
        default = self.quantities[name].default
        assert isinstance(default, float)
        return default

    def topic_of(self, name: str) -> str:
        if name in self.quantities:
            return self.quantities[name].topic
        return self.curve_topics[name.partition(".")[0]]

    def title_of(self, name: str) -> str:
        if name in self.quantities:
            return self.quantities[name].title
        curve, _, column = name.partition(".")
        return f"{self.curves[curve].title}: {self.quantities[column].title}"
