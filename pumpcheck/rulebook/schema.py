"""The keys of a rule file. docs/writing-rules.md explains them."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

Name = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9_]*$", max_length=60)]
Id = Annotated[str, StringConstraints(pattern=r"^[a-z][a-z0-9-]*$", max_length=60)]
Words = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
Severity = Literal["error", "warning"]
Basis = Literal["confirmed", "one source", "textbook", "practice", "own default"]
QuantityType = Literal["number", "whole", "choice", "flag", "text", "list", "identity"]
Role = Literal["rating", "demand", "reading"]
RelationKind = Literal["exact", "default", "otherwise", "estimate"]
Example = dict[str, Any]

MAX_ENTRIES = 200
RELATION_KINDS: tuple[RelationKind, ...] = ("exact", "default", "otherwise", "estimate")
TOTAL_KINDS = ("integral", "yearly", "mean", "median", "trend")
TOTAL_KINDS_OF_CONDITIONS = ("time", "share", "longest", "onsets", "onsets_per_hour")


class Spec(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class TopicSpec(Spec):
    uses: list[Id] = []
    runs: Literal["always", "when touched", "in solve"] = "when touched"


class TotalSpec(Spec):
    integral: str | None = None
    yearly: str | None = None
    mean: str | None = None
    median: str | None = None
    trend: str | None = None
    time: str | None = None
    share: str | None = None
    longest: str | None = None
    onsets: str | None = None
    onsets_per_hour: str | None = None
    rows: Literal["running", "all"] = "running"
    when: str | None = None
    per: str | None = None
    weight: str | None = None
    until: Id | None = None
    is_default: bool = False

    @property
    def kinds(self) -> list[str]:
        return [it for it in (*TOTAL_KINDS, *TOTAL_KINDS_OF_CONDITIONS) if getattr(self, it)]

    @model_validator(mode="after")
    def _has_one_formula(self) -> Self:
        if len(self.kinds) != 1:
            kinds = ", ".join((*TOTAL_KINDS, *TOTAL_KINDS_OF_CONDITIONS))
            raise ValueError(f"it needs exactly one of {kinds}")
        for key, kind in (("per", "integral"), ("weight", "median"), ("until", "trend")):
            if getattr(self, key) and self.kinds != [kind]:
                raise ValueError(f"`{key}` goes with `{kind}` only")
        return self


class QuantitySpec(Spec):
    title: Words
    type: QuantityType = "number"
    symbol: str = ""
    unit: str = ""
    show: str | None = None
    range: str = "(-inf, inf)"
    beyond_range: Literal["conflict", "unknown"] = "conflict"
    reference: Literal["gauge", "absolute"] | None = None
    choices: list[str] | Name = []
    default: bool | float | str | None = None
    twins: list[Name] = []
    counterpart_of: Name | None = None
    alone_means: Name | None = None
    most_entries: int | None = Field(None, ge=1, le=MAX_ENTRIES)
    entry_of: Name | None = None
    aliases: list[str] = []
    measurable: bool | None = None
    headline: bool = False
    money: str = Field("", pattern=r"^(currency(/\w+)?)?$")
    lever: int | None = None
    fixed_when: str | None = None
    break_even_within: str | None = None
    assumed_as: str = ""
    role: Role | None = None
    turns_on: list[Id] = []
    over_log: TotalSpec | None = None
    accounts_for: list[Name] = []
    source: str = ""
    note: str = ""


class AmbiguousSpec(Spec):
    options: list[Name] = Field(min_length=2)
    why: Words


class OutOfScopeSpec(Spec):
    names: list[Words] = []
    values: dict[Name, list[Words]] = {}
    why: Words


class HeaderSpec(Spec):
    usual: list[Words] = []
    hints: list[Words] = []
    log_hints: list[Words] = []
    hinted_by_unit: bool = False
    bears_on: list[Name] = []


WordList = Literal["neutral", "subjects", "other_pumps", "descriptive", "telling", "said_by_unit"]


class MeaningSpec(Spec):
    sure: list[Words] = []
    may_have: list[Words] = []
    likely: list[Words] = []
    assumed: list[Words] = []
    if_standard: list[Words] = []
    standard_sizes: list[Name] = []
    assumption: str = ""
    unless_beside: list[Words] = []
    only_beside: list[Words] = []
    if_alone: list[Words] = []
    value_may_have: list[Words] = []
    stands_in_for: Name | None = None


class FixSpec(Spec):
    way: Literal["raise", "reduce", "either", "never"] = "either"
    either_way_for: list[Id] = []
    within: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    by_at_most: Words | None = None
    sizes: list[Name] = []
    only_if: dict[Name, Words] = {}
    even_if_assumed: bool = False
    below_zero: str = ""
    says: str = ""


class WindowSpec(Spec):
    by: Words | None = None
    times: Annotated[list[float], Field(min_length=2, max_length=2)] | None = None
    note: Words | None = None


class SectionSpec(Spec):
    title: Words
    topics: list[Id] = []
    quantities: list[Name] = []
    offers: list[Name] = []
    judged_by: list[Id] = []
    in_verdict: bool = False


class FunctionSpec(Spec):
    arguments: dict[Name, str]
    unit: str = ""
    where: dict[Name, str] = {}
    formula: Words
    valid: str | None = None
    source: Words
    note: str = ""


class TableSpec(Spec):
    lookup: Literal["exact", "up to", "linear"]
    columns: list[str] = Field(min_length=2)
    rows: list[list[float | str | list[float] | list[str]]] = Field(min_length=1)
    source: Words
    note: str = ""
    row_notes: dict[str, Words] = {}  # by the word in a row's first cell


class CurveSpec(Spec):
    title: Words
    along: Name
    columns: list[Name] = Field(min_length=1)
    readings: list[Name] = []
    conditions: list[Name] = []


class RelationSpec(Spec):
    exact: str | None = None
    default: str | None = None
    otherwise: str | None = None
    estimate: str | None = None
    when: str | None = None
    units: dict[Name, str] = {}
    priority: int = 0
    one_way: bool = False
    backwards: bool = False
    settles: Name | None = None
    presumes: list[Id] = []
    source: Words
    note: str = ""
    if_missing: str = ""
    example_within: float = Field(1e-3, gt=0, le=0.05)
    example: Example | Annotated[list[Example], Field(min_length=1)]

    @model_validator(mode="after")
    def _has_one_formula(self) -> Self:
        if sum(getattr(self, kind) is not None for kind in RELATION_KINDS) != 1:
            raise ValueError("it needs exactly one of exact, default, otherwise and estimate")
        return self


class ConstraintSpec(Spec):
    require: Words
    when: str | None = None
    why: Words
    source: Words
    passes: Example
    fails: Example


class NoteSpec(Spec):
    when: str | None = None
    text: Words


class ChangeSpec(Spec):
    when: str | None = None
    frees: list[Name] = []
    frees_topics: list[Id] = []
    takes_counterparts: bool = False
    set: dict[Name, str] = {}
    note: str = ""


class PointSpec(Spec):
    title: Words
    when: str | None = None
    include: list[Id] = []
    needs: list[str] = []
    changes: list[ChangeSpec] = []
    each: Annotated[
        dict[Name, Annotated[list[str], Field(min_length=2, max_length=2)]], Field(max_length=1)
    ] = {}
    is_state: bool = False
    then: list[Id] = []
    shown_only_if_worse: bool = False


class ScalingSpec(Spec):
    inputs: list[Name] = Field(min_length=1)
    by: Words
    when: str | None = None


class SolvedAgainSpec(Spec):
    at: Id
    when: str | None = None
    unless_restated: list[Name] = []


class AdjustmentSpec(Spec):
    follows: list[Name] = Field(min_length=1)
    stated_at: dict[Name, str] = {}
    after: list[Id] = []
    scalings: list[ScalingSpec] = []
    changes: list[ChangeSpec] = []
    solved_again: SolvedAgainSpec | None = None
    note: Words
    if_missing: str = ""
    source: Words


class CheckSpec(Spec):
    title: Words
    in_words: str = ""
    require: Words
    applies: str | None = None
    at: list[Id] = []
    repeats: list[Id] = []
    not_in: dict[Id, Words] = {}
    in_every_state: bool = False
    severity: Severity = "error"
    if_undetermined: Severity | None = None
    if_missing: str = ""
    why: Words
    source: Words
    basis: Basis | None = None
    advice: list[NoteSpec] = []
    levers: list[Name] | None = None
    limit_first: bool = False
    at_all_times: bool = False
    packs: list[Id] = []
    passes: Example
    fails: Example


class PackSpec(Spec):
    title: Words
    checks: list[Id] = []
    include: list[Id] = []
    adds: list[Id] = []
    replaces: list[Id] = []
    trigger: str | None = None
    named_only: bool = False
    only_with: dict[Id, str] = {}
    limits: dict[Name, float | str] = {}
    severity: dict[Id, Severity] = {}
    leaves_out: str = ""
    offered_for: list[Id] = []
    note: str = ""


class RuleFile(Spec):
    """A pumpcheck rule file."""

    format: Literal[1] = 1
    topic: Id | None = None
    for_each: list[dict[str, str]] = []
    example: Example = {}
    sources: dict[str, str] = {}
    topics: dict[Id, TopicSpec] = {}
    quantities: dict[Name, QuantitySpec] = {}
    ambiguous: dict[Name, AmbiguousSpec] = {}
    aliases: dict[Name, list[Words]] = {}
    by_unit: dict[Name, list[Name]] = {}
    prefixes: dict[Name, str] = {}
    sides: dict[Name, list[Name]] = {}
    headers: dict[Name, HeaderSpec] = {}
    synonyms: dict[Words, list[Words]] = {}
    word_lists: dict[WordList, list[Words]] = {}
    meanings: dict[Name, MeaningSpec] = {}
    fixes: dict[Name, FixSpec] = {}
    windows: dict[Name, WindowSpec] = {}
    sections: dict[Id, SectionSpec] = {}
    out_of_scope: dict[Id, OutOfScopeSpec] = {}
    tables: dict[Name, TableSpec] = {}
    curves: dict[Name, CurveSpec] = {}
    definitions: dict[Name, str] = {}
    functions: dict[Name, FunctionSpec] = {}
    relations: dict[Id, RelationSpec] = {}
    constraints: dict[Id, ConstraintSpec] = {}
    notes: dict[Id, NoteSpec] = {}
    points: dict[Id, PointSpec] = {}
    adjustments: dict[Id, AdjustmentSpec] = {}
    more_changes: dict[Id, list[ChangeSpec]] = {}
    more_scalings: dict[Id, list[ScalingSpec]] = {}
    checks: dict[Id, CheckSpec] = {}
    packs: dict[Id, PackSpec] = {}
