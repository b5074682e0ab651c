"""Reading a case file: its settings, its quantities and its scenarios."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from pumpcheck.compat.first_release import first_release
from pumpcheck.inputs.case import Case, Given, Overrides, Waiver
from pumpcheck.inputs.entries import EntryReader, flattened, is_own_entry
from pumpcheck.inputs.lists import Lists
from pumpcheck.inputs.names import Names
from pumpcheck.inputs.paths import with_usable_paths
from pumpcheck.rulebook.load import RESERVED, load_rulebook
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.names import as_id, normalise
from pumpcheck.rulebook.schema import Severity
from pumpcheck.rulebook.sources import problems_in
from pumpcheck.support.documents import TOO_DEEP, Document, is_too_deep
from pumpcheck.support.errors import (
    InputError,
    Place,
    Problem,
    UnreadableError,
    quoted,
    refuse,
    suggest,
)

FORMAT = 1
MAX_SCENARIOS = 200
# The settings that --set can give, beside the quantities.
SETTABLE = ("name", "sheet", "encoding")
OF_A_TABLE = ("sheet", "columns", "encoding", "missing", "undecided")
OF_A_LOG = ("date_order", "time_zone", "sampling")
INFO, UNPLACED = "info", "unplaced"
DRAFT_OFFER = 'To turn your own words into a case, run: pumpcheck init NEW.toml --from "{file}"'
MISPLACED_TEST = "a test cannot stand beside a table or a log. Give it a case of its own."


def _as_list(value: object) -> object:
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


def _as_marks(value: object) -> object:
    return [value] if isinstance(value, str | int | float) else value


def _lowered(value: object) -> object:
    return value.strip().lower() if isinstance(value, str) else value


def _as_words(value: object) -> object:
    return normalise(value).replace("_", " ") if isinstance(value, str) else value


DateOrder = Literal["day first", "month first", "year first"]


class Settings(BaseModel):
    """The keys of a case file that are not quantities."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    format: int = Field(FORMAT, ge=1)
    name: str = ""
    notes: str = ""
    packs: Annotated[list[str] | None, BeforeValidator(_as_list)] = None
    rules: Annotated[list[str], BeforeValidator(_as_list)] = []
    severity: dict[str, Annotated[Severity, BeforeValidator(_lowered)]] = {}
    waivers: list[Waiver] = []
    scenarios: dict[str, dict[str, Any]] = Field({}, max_length=MAX_SCENARIOS)
    table: str | None = None
    sheet: str | None = None
    columns: dict[str, str] | None = None
    encoding: str | None = None
    missing: Annotated[list[float | str], BeforeValidator(_as_marks)] = Field([], max_length=100)
    undecided: list[str] = []
    info: dict[str, Any] = {}
    unplaced: dict[str, Any] = {}
    log: str | None = None
    date_order: Annotated[DateOrder | None, BeforeValidator(_as_words)] = None
    time_zone: str | None = None
    sampling: Annotated[Literal["periodic", "on change"], BeforeValidator(_as_words)] = "periodic"


@dataclass(frozen=True)
class CaseFile:
    base: Case
    scenarios: Mapping[str, Mapping[str, Given]] = field(default_factory=dict)
    table: Path | None = None
    log: Path | None = None  # read by the same settings as a table
    sheet: str | None = None
    columns: Mapping[str, str] | None = None
    encoding: str | None = None
    missing: Sequence[float | str] = ()  # the table's own marks for "unknown"
    undecided: Sequence[str] = ()  # headers that [columns] does not yet leave out
    date_order: str | None = None
    time_zone: str | None = None
    sampling: str = "periodic"

    @property
    def is_on_change(self) -> bool:
        """The log has a row only where a value changes, and each value holds until the next."""
        return self.sampling == "on change"

    def stated_cases(self) -> list[Case]:
        """The case and its scenarios, before their curves are picked."""
        others = [self.base.in_scenario(name, inputs) for name, inputs in self.scenarios.items()]
        return [self.base, *others]

    def cases(self) -> list[Case]:
        return [case.with_curves() for case in self.stated_cases()]


def read_case_file(document: Document, overrides: Overrides) -> CaseFile:
    """Raises InputError, with every problem in the file."""
    if is_too_deep(document.data) or is_too_deep(dict(overrides.values)):
        raise refuse(TOO_DEEP, document.file)
    document = with_usable_paths(document)
    folder = Path(document.file).parent
    rule_files = [*rule_files_of(document), *overrides.rules]
    rulebook = rulebook_for(document, rule_files)
    document, free_text = _without_free_text(document, rulebook)
    setting_keys = settings_in(document, rulebook)
    settings, problems = _read_settings(document, setting_keys)

    reader = EntryReader(rulebook, document, folder)
    entries = {key: value for key, value in document.data.items() if key not in setting_keys}
    inputs = reader.read(entries)
    scenarios = {
        name: reader.read(data, ("scenarios", name)) for name, data in settings.scenarios.items()
    }
    set_reader = EntryReader(rulebook, Document({}, "--set"), Path())
    set_reader.lists = reader.lists
    set_keys = settings_in(Document(dict(overrides.values)), rulebook)
    set_keys = {key: name for key, name in set_keys.items() if name in SETTABLE}
    set_settings = {name: str(overrides.values[key]) for key, name in set_keys.items()}
    settings = settings.model_copy(update=set_settings)
    set_inputs = set_reader.read(
        {k: v for k, v in overrides.values.items() if k not in set_keys}, is_base=False
    )

    name = settings.name.strip()
    packs = settings.packs if overrides.packs is None else overrides.packs
    files_read = [Path(document.file), *rule_files, *reader.files_read, *set_reader.files_read]
    log = None if settings.log is None else folder / settings.log
    files_read += [log] if log else []
    case = Case(
        name=name or Path(document.file).stem or "Pump",
        file=document.file,
        rulebook=rulebook,
        notes=settings.notes.strip(),
        packs=None if packs is None else tuple(pack_id(rulebook, it) for it in packs),
        severity={as_id(check): severity for check, severity in settings.severity.items()},
        waivers=tuple(w.model_copy(update={"check": as_id(w.check)}) for w in settings.waivers),
        place=Place(document.file),
        files_read=tuple(files_read),
        info=free_text.get(INFO, {}),
        unplaced=free_text.get(UNPLACED, {}),
    )
    case = case.overridden_by(inputs).overridden_by(set_inputs)
    if not name:
        case = replace(case, name=case.identity.get(Names.of(rulebook).tag, case.name))

    problems += [*reader.problems, *set_reader.problems]
    packs_place = document.place(["packs"]) if overrides.packs is None else Place("--pack")
    problems += _unknown_ids(case, document, packs_place)
    if settings.table is not None or log:
        givens = (it for part in (inputs, set_inputs, *scenarios.values()) for it in part.values())
        problems += [Problem(MISPLACED_TEST, it.place) for it in givens if it.readings]
    if problems:
        problems.sort(key=lambda problem: problem.place.line or 0)
        if reader.has_unknown_names and Path(document.file).name:
            last, offer = problems.pop(), DRAFT_OFFER.format(file=document.file)
            problems.append(replace(last, message=f"{last.message} {offer}"))
        raise InputError(*problems)
    table = None if settings.table is None else folder / settings.table
    how_to_read = settings.model_dump(include={*OF_A_TABLE, *OF_A_LOG})
    return CaseFile(case, scenarios, table, log, **how_to_read)


def rulebook_for(document: Document, rule_files: Sequence[Path]) -> Rulebook:
    """With rules for each entry of the document's lists."""
    try:
        lists = Lists.of(load_rulebook(rule_files), flattened(document.data))
    except UnreadableError as error:
        raise refuse(str(error), document.file) from None
    return load_rulebook(rule_files, lists.sizes)


def _without_free_text(
    document: Document, rulebook: Rulebook
) -> tuple[Document, dict[str, dict[str, str]]]:
    """Takes out [info] and [unplaced], but for the keys there that name a user's own quantity."""
    data, tables = dict(document.data), {}
    for key, table in document.data.items():
        name = normalise(str(key))
        if name in (INFO, UNPLACED) and isinstance(table, Mapping):
            if ("curves", name) in rulebook.own.names:
                continue
            own = {
                it: value for it, value in table.items() if is_own_entry(rulebook, key, {it: value})
            }
            free = flattened({it: value for it, value in table.items() if it not in own})
            tables[name] = {" ".join(keys): as_text(value) for keys, value in free}
            data[key] = own
            if not own:
                del data[key]
    return replace(document, data=data), tables


def as_text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ", ".join(map(as_text, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def rule_files_of(document: Document) -> list[Path]:
    # Which keys are settings depends on the rule files, and a setting names those.
    first, _ = _read_settings(document, settings_in(document, None))
    return [Path(document.file).parent / name for name in first.rules]


def pack_id(rulebook: Rulebook, typed: str) -> str:
    """`API 610` is the pack api610, unless there is one named api-610."""
    id = as_id(typed)
    joined = id.replace("-", "")
    return joined if id not in rulebook.packs and joined in rulebook.packs else id


def settings_in(document: Document, rulebook: Rulebook | None) -> dict[str, str]:
    """Each key that is a setting, and which. A newer one gives way to a user's own names."""
    settings = {}
    for key, value in document.data.items():
        name = normalise(str(key))
        if first_release().had("settings", name):
            settings[key] = name
        elif rulebook and not is_own_entry(rulebook, str(key), value):
            name = name.removeprefix("builtin_")
            if name in RESERVED:
                settings[key] = name
    return settings


def _read_settings(document: Document, keys: Mapping[str, str]) -> tuple[Settings, list[Problem]]:
    data = {name: document.data[key] for key, name in keys.items()}
    problems = []
    if len(data) < len(keys):
        problems.append(Problem(f"one of {', '.join(keys)} is given twice.", document.place()))
    data = {name: value for name, value in data.items() if value is not None}
    if isinstance(data.get("columns"), dict):
        data["columns"] = {key: "" if it is None else it for key, it in data["columns"].items()}
    try:
        settings = Settings.model_validate(data)
    except ValidationError as error:
        problems += problems_in(error, document)
        faulty = {finding["loc"][0] for finding in error.errors()}
        settings = Settings.model_validate({k: v for k, v in data.items() if k not in faulty})
    if settings.format > FORMAT:
        message = f"the file has format {settings.format}, and this pumpcheck reads up to {FORMAT}."
        raise InputError(Problem(f"{message} Upgrade pumpcheck.", document.place(["format"])))
    for key in OF_A_TABLE:
        if key in data and "table" not in data and "log" not in data:
            message = f'{key} describes a table. Name it with table = "…".'
            problems.append(Problem(message, document.place([key])))
    for key in OF_A_LOG:
        if key in data and "log" not in data:
            message = f'{key} describes a log. Name it with log = "…".'
            problems.append(Problem(message, document.place([key])))
    if "table" in data and "log" in data:
        message = "a case reads a table of pumps or a log, and not both. Keep one."
        problems.append(Problem(message, document.place(["log"])))
    return settings, problems


def _unknown_ids(case: Case, document: Document, packs_place: Place) -> Iterator[Problem]:
    rulebook = case.rulebook
    for pack in case.packs or ():
        if pack not in (*rulebook.packs, "auto"):
            hint = suggest(pack, rulebook.packs) or f" The packs are {', '.join(rulebook.packs)}."
            yield Problem(f"there is no pack {quoted(pack)}.{hint}", packs_place)
    named = [("severity", check) for check in case.severity]
    named += [("waivers", waiver.check) for waiver in case.waivers]
    for key, check in named:
        if check not in rulebook.checks:
            message = f"{key}: there is no check {quoted(check)}.{suggest(check, rulebook.checks)}"
            yield Problem(message, document.place([key, check]))
