"""A case as a form: a field for what it gives, and for what would decide its next check."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from pumpcheck.inputs.case_file import pack_id
from pumpcheck.kinds.case.report.parts import LINES
from pumpcheck.kinds.run import Run
from pumpcheck.render.wording.phrases import by_urgency
from pumpcheck.render.wording.titles import in_sentence
from pumpcheck.review.model import CaseResult
from pumpcheck.review.scope import scope_of
from pumpcheck.rulebook.matcher import matches
from pumpcheck.rulebook.model import Quantity, Rulebook
from pumpcheck.rulebook.names import normalise
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System, in_system, show, show_unit

SETTINGS = ("name", "notes", "packs")  # those that have a field
FLAG_TITLES = {"true": "yes", "false": "no"}
UNPLACED_ID = "unplaced:"  # how the id of such a line begins
STANDINGS = {"judged": "judged", "undecided": "not decided", "not_described": "not judged"}
MAX_WAYS = 3
MAX_FOUND = 8


@dataclass(frozen=True)
class FormEntry:
    """One key of a case file. A sample is commented out, and so gives nothing."""

    id: str
    keys: tuple[str, ...]
    typed: object
    quantity: Quantity | None = None
    key_unit: str | None = None
    is_sample: bool = False
    title: str = ""  # of a key that is no quantity


@dataclass(frozen=True)
class Field:
    id: str
    title: str
    value: str = ""
    control: str = "text"  # or "choice", or "list"
    options: tuple[tuple[str, str], ...] = ()  # each value, and its title
    quantity: str = ""
    twins: tuple[str, ...] = ()
    placeholder: str = ""
    hint: str = ""
    error: str = ""
    need: str = ""  # how much the next check wants it, in a word
    is_only_asked: bool = False  # it goes away when it is no longer needed


@dataclass(frozen=True)
class WayToDecide:
    """Inputs that together would decide a check."""

    words: str
    quantities: tuple[str, ...]  # a curve has no field


@dataclass(frozen=True)
class FormQuestion:
    check: str
    is_warning: bool
    ways: list[WayToDecide]


@dataclass(frozen=True)
class UnplacedLine:
    """A line of the notes that the case was drafted from, as a question."""

    key: str
    value: str
    options: tuple[tuple[str, str, str], ...]  # each quantity's name, its title and the value

    @property
    def id(self) -> str:
        return f"{UNPLACED_ID}{self.key}"


@dataclass(frozen=True)
class Section:
    """One part of the installation, with its fields."""

    id: str
    title: str
    standing: str
    fields: list[Field]
    offers: tuple[str, ...]  # what to begin with, while it has no field


@dataclass(frozen=True)
class Form:
    settings: dict[str, Field]
    fields: list[Field]
    question: FormQuestion | None
    kept: list[str]
    sections: list[Section]
    parts: dict[str, list[str]]  # by list, the title of each entry
    failing: dict[str, str]  # the checks that could be waived, with their titles
    unplaced: tuple[UnplacedLine, ...] = ()


def form_of(
    rulebook: Rulebook,
    entries: Mapping[str, FormEntry],
    errors: Mapping[str, str],
    kept: list[str],
    run: Run,
) -> Form:
    (report,) = run.reports()
    system = report.system
    fields = {id: _field(id, it, errors.get(id, ""), system) for id, it in entries.items()}
    settings = {id: fields.pop(id, Field(id, id.capitalize())) for id in SETTINGS}
    settings["packs"] = _packs(settings["packs"], rulebook)

    blank = {field.quantity for field in fields.values() if not field.value}
    # Without its catalogue, a choice would be asked for the flow and head of one pump.
    open_cases = [it.case for it in report.cases if not report.awaits_catalogue(it)]
    question = next(_questions(open_cases, rulebook, blank), None)
    need = "Optional" if question and question.is_warning else "Needed"
    for name in question.ways[0].quantities if question else ():
        asked = _field(name, FormEntry(name, (name,), "", rulebook.quantities[name]), "", system)
        fields[name] = replace(fields.get(name, replace(asked, is_only_asked=True)), need=need)
    shown = [
        replace(it, twins=tuple(sorted(rulebook.twins.get(it.quantity, ()))))
        for it in fields.values()
    ]
    results = [it.case for it in report.cases]
    failing = {
        id: rulebook.checks[id].title
        for result in results
        for id, check in result.checks.items()
        if check.status == "fail"
    }
    sections = list(_sections(rulebook, shown, scope_of(results[0]) if results else {}))
    return Form(settings, shown, question, kept, sections, _parts(rulebook, entries), failing)


def _sections(book: Rulebook, fields: list[Field], scope: Mapping[str, str]) -> Iterator[Section]:
    homes = [
        book.section_of(it.quantity) if it.quantity else next(iter(book.sections)) for it in fields
    ]
    for id, spec in book.sections.items():
        own = [field for field, home in zip(fields, homes, strict=True) if home == id]
        standing = STANDINGS.get(scope.get(id, ""), "")
        if not spec.judged_by and standing:  # the liquid is not judged, but given or assumed
            standing = "given" if scope[id] == "judged" else "assumed"
        yield Section(id, spec.title, standing, own, () if own else tuple(spec.offers))


def _parts(book: Rulebook, entries: Mapping[str, FormEntry]) -> dict[str, list[str]]:
    """An entry is known by its fields, even while they are all empty."""
    parts: dict[str, dict[int, str]] = {name: {} for name in LINES}
    for it in entries.values():
        if it.quantity and (entry := it.quantity.entry) and entry.list in parts:
            is_name = it.quantity.is_identity and not it.is_sample
            titles = parts[entry.list]
            titles[entry.number] = str(it.typed) if is_name else titles.get(entry.number, "")
    return {
        name: [titles.get(number, "") for number in range(1, max(titles, default=0) + 1)]
        for name, titles in parts.items()
    }


def _field(id: str, entry: FormEntry, error: str, system: System) -> Field:
    typed, quantity = _as_typed(entry.typed), entry.quantity
    value = "" if entry.is_sample else typed
    if quantity is None:
        title = id.capitalize() if id in SETTINGS else ".".join(entry.keys)
        return Field(id, entry.title or title, value, error=error)
    title = quantity.title + (f", in {show_unit(entry.key_unit)}" if entry.key_unit else "")
    field = Field(id, title, value, quantity=quantity.name, hint=quantity.note, error=error)
    sample = f"e.g. {typed}" if entry.is_sample and typed else ""
    field = replace(field, placeholder=sample or _placeholder(quantity, system))
    choices = list(dict.fromkeys(quantity.choices.values()))
    if quantity.type not in ("choice", "flag"):
        control = "list" if quantity.type == "list" else "text"
        return replace(field, control=control, options=tuple((it, it) for it in choices))
    # A choice keeps its spelling, and a wrong one stays to be seen beside its error.
    meant = quantity.choices.get(normalise(value), value)
    titles = {value if it == meant else it: _title_of(it) for it in choices}
    options = {"": "not given"} | titles | ({value: _title_of(meant)} if value else {})
    return replace(field, control="choice", options=tuple(options.items()))


def _title_of(choice: str) -> str:
    return FLAG_TITLES.get(choice, choice.replace("_", " "))


def _as_typed(typed: object) -> str:
    if isinstance(typed, list):
        return ", ".join(map(str, typed)) or "none"
    return str(typed).lower() if isinstance(typed, bool) else str(typed)


def _placeholder(quantity: Quantity, system: System) -> str:
    if not quantity.is_numeric:
        return "a list, or none" if quantity.type == "list" else ""
    unit = in_system(quantity.shown_in, system)
    if isinstance(quantity.default, float):
        return f"e.g. {show(quantity.default, unit)}"
    return f"with its unit, e.g. {show_unit(unit.text)}" if unit.text else "a number"


def _packs(field: Field, rulebook: Rulebook) -> Field:
    named = [pack_id(rulebook, it.strip()) for it in field.value.split(",") if it.strip()]
    titles = {"auto": "Every pack that finds its data"}
    titles |= {id: pack.title for id, pack in rulebook.packs.items()}
    titles |= {id: id for id in named if id not in titles}
    return replace(field, value=",".join(named) or "auto", options=tuple(titles.items()))


def _questions(
    cases: list[CaseResult], rulebook: Rulebook, blank: set[str]
) -> Iterator[FormQuestion]:
    """The checks that hold up the verdict come first, and the way that the form already offers."""
    checks = [check for case in cases for check in by_urgency(case)]
    for check in sorted(checks, key=lambda it: it.severity != "error"):
        if check.status == "undetermined" and check.needs:
            easiest = sorted(check.needs, key=lambda way: len(set(way) - blank))[:MAX_WAYS]
            ways = [_way(names, rulebook) for names in easiest]
            yield FormQuestion(rulebook.checks[check.id].title, check.severity != "error", ways)


def _way(names: tuple[str, ...], rulebook: Rulebook) -> WayToDecide:
    words = listed(in_sentence(rulebook.title_of(name)) for name in names)
    return WayToDecide(words, tuple(name for name in names if name in rulebook.quantities))


def find_quantities(rulebook: Rulebook, query: str) -> list[Quantity]:
    """By the words of notes, then by parts of titles and names; the nearest and plainest first."""
    wanted = normalise(query[:100])
    words = wanted.replace(",", "").split("_")
    spellings = {name: [name, normalise(it.title)] for name, it in rulebook.quantities.items()}
    for spelling, name in rulebook.spellings.items():
        spellings[name].append(spelling)

    def rank(name: str) -> tuple[int, ...]:
        is_exact = wanted in spellings[name]
        has_phrase = any(f"_{wanted}" in f"_{spelling}" for spelling in spellings[name])
        quantity = rulebook.quantities[name]
        is_asked_for = name in rulebook.measurable
        return (
            not is_exact,
            not has_phrase,
            quantity.is_limit or bool(quantity.entry),
            not is_asked_for,
            len(name),
        )

    found = [
        name for name, own in spellings.items() if all(word in " ".join(own) for word in words)
    ]
    by_meaning = [it.quantity.name for it in matches(rulebook, query) if it.is_whole]
    exact = [name for name in found if wanted in spellings[name]]
    names = dict.fromkeys([*sorted(exact, key=rank), *by_meaning, *sorted(found, key=rank)])
    return [rulebook.quantities[name] for name in names if wanted][:MAX_FOUND]
