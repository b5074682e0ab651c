"""A case with `model = "?"`, as one case for each curve of its file, with what it demands."""

from collections import Counter
from dataclasses import dataclass, replace

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.curves.catalogue import (
    DIAMETER,
    SAME_CURVE,
    SPEED,
    CatalogueCurve,
    CurveCatalogue,
)
from pumpcheck.inputs.curves.where import plain_label
from pumpcheck.inputs.given import read_given
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.support.errors import InputError, Problem, quoted, refuse
from pumpcheck.units.showing import show

MAX_CASES = 20_000  # curves times scenarios
# Without these the smallest pump would win, whatever it delivers.
ESSENTIAL = (Names.on_curve_check, Names.duty_met_check, Names.head_meets_system_check)

AS_REQUIRED = (
    "The flow was taken as the required flow, and each candidate finds its own duty point. "
    "Write `throttled = true` if a valve holds it."
)
AS_RATED = (
    "The head was taken as what the system asks at that flow, where a valve holds each candidate. "
    "To let each find its own duty point, describe the system and leave out the head."
)
NO_DEMAND = "No flow is required, so a candidate passes however little it gives. Add required_flow."


@dataclass(frozen=True)
class CandidateCases:
    """One curve in the case's installation."""

    model: str
    label: str
    cases: list[Case]  # the case itself, and then its scenarios


def candidate_cases(cases: list[Case]) -> list[CandidateCases]:
    """`cases` are one file's, with their curves still to be picked."""
    base = cases[0]
    catalogue = base.catalogues["curve"]
    assert isinstance(catalogue, CurveCatalogue)
    for case in cases[1:]:
        _require_same_pump(case, base, catalogue)
    entries = _narrowed(catalogue, base)
    if len(entries) * len(cases) > MAX_CASES:
        raise refuse(
            f"{len(entries):,} curves in {len(cases)} cases are more than the limit of "
            f"{MAX_CASES:,} checks. Keep some with where = {{ … }} under [curve].",
            base.file,
        )
    return [
        CandidateCases(it.model, label, [_with_curve(case, catalogue, it, label) for case in cases])
        for it, label in _labels(entries, catalogue).items()
    ]


def _require_same_pump(case: Case, base: Case, catalogue: CurveCatalogue) -> None:
    keys = catalogue.slot.keys.values()
    is_same = case.leaves_model_open and case.catalogues["curve"] is catalogue
    if not is_same or any(case.inputs.get(key) != base.inputs.get(key) for key in keys):
        raise refuse(
            f'the scenario {quoted(case.scenario)} picks a curve, and with model = "?" each '
            "candidate keeps its own in every scenario. Take that out of the scenario.",
            base.file,
        )


def _narrowed(catalogue: CurveCatalogue, case: Case) -> list[CatalogueCurve]:
    """A speed or a diameter under [curve] keeps the curves that have it."""
    entries = catalogue.entries
    for label, key in catalogue.slot.keys.items():
        if key in case.numbers and any(label in it.labels for it in entries):
            low = case.numbers[key] * (1 - SAME_CURVE)
            high = case.highs.get(key, case.numbers[key]) * (1 + SAME_CURVE)
            entries = [it for it in entries if low <= it.labels.get(label, 0) <= high]
            if not entries:
                raise refuse(
                    f"{catalogue.source} has no curve with {key} = {case.inputs[key].typed}. "
                    "Take that out to choose among them all.",
                    case.file,
                )
    return entries


def _labels(entries: list[CatalogueCurve], catalogue: CurveCatalogue) -> dict[CatalogueCurve, str]:
    """The speed is named only where the model and the diameter do not tell two curves apart."""
    quantities = catalogue.slot.rulebook.quantities
    sizes = Counter((plain_label(it.model), it.labels.get(DIAMETER)) for it in entries)
    labels = {}
    for entry in entries:
        has_twin = sizes[plain_label(entry.model), entry.labels.get(DIAMETER)] > 1
        names = [it for it in (DIAMETER, SPEED)[: 1 + has_twin] if it in entry.labels]
        shown = [show(entry.labels[name], quantities[name].shown_in) for name in names]
        labels[entry] = ", ".join(filter(None, [entry.model, *shown])) or catalogue.source
    return labels


def _with_curve(case: Case, catalogue: CurveCatalogue, entry: CatalogueCurve, label: str) -> Case:
    identity = {**case.identity, catalogue.slot.columns.model.name: entry.model}
    name = case.name.removesuffix(f" / {case.scenario}") if case.scenario else case.name
    case = replace(
        case,
        name=" / ".join(filter(None, [f"{name}: {label}", case.scenario])),
        identity={key: text for key, text in identity.items() if text},
        catalogues={key: it for key, it in case.catalogues.items() if it is not catalogue},
    )
    slot = catalogue.slot
    labels = {slot.keys[n]: slot.label_input(slot.keys[n], it) for n, it in entry.labels.items()}
    stated = {key: given for key, given in case.inputs.items() if key not in labels}
    try:
        return replace(case, inputs={**labels, **catalogue.curve(entry), **stated}).with_curves()
    except InputError as error:
        return replace(case, inputs={**labels, **stated}, problems=error.problems)


def as_demand(case: Case) -> tuple[Case, str]:
    """The case for a pump that is still to be chosen, and a note on how it was read."""
    _require_essentials(case)
    _require_no_own_figures(case)
    names, given = Names.of(case.rulebook), case.numbers.keys()
    named = ("auto",) if case.packs is None else case.packs
    packs = dict.fromkeys([*named, names.system_pack, names.curve_pack, names.choosing_pack])
    energy = {names.shaft_energy: Given(None, "?", case.place)}
    case = replace(case, packs=tuple(packs), inputs={**energy, **case.inputs})
    # With one of these left to be found, a stated flow is what each candidate is brought to.
    if case.asked & {names.speed, names.frequency, names.impeller_outlet_diameter}:
        return case, ""
    if Names.head in given:
        return _at_rated_point(case), AS_RATED
    if Names.flow in given and Names.required_flow not in given and not _is_throttled(case):
        _require_one_pump(case, Names.flow)
        return _renamed(case, Names.flow, Names.required_flow), AS_REQUIRED
    return case, "" if given & {Names.flow, Names.station_flow, Names.required_flow} else NO_DEMAND


def held_at_demand(case: Case) -> Case:
    """With a valve that holds the required flow."""
    return _throttled(case.overridden_by({Names.station_flow: case.inputs[Names.required_flow]}))


def _at_rated_point(case: Case) -> Case:
    _require_one_pump(case, Names.head)
    flow = next(
        (case.inputs[it] for it in (Names.flow, Names.required_flow) if it in case.numbers), None
    )
    if flow is None or Names.system_head in case.numbers:
        advice = "Add required_flow." if flow is None else "Keep that or system_head."
        raise refuse(
            f'with model = "?", head is what a pump must give at some flow. {advice}', case.file
        )
    return _throttled(
        _renamed(case, Names.head, Names.system_head).overridden_by({Names.flow: flow})
    )


def _renamed(case: Case, old: str, new: str) -> Case:
    kept = {name: given for name, given in case.inputs.items() if name != old}
    return replace(case, inputs=kept | {new: case.inputs[old]})


def _switched_on(case: Case) -> Given:
    return read_given(case.rulebook.quantities[Names.throttled], True, case.place, None)


def _throttled(case: Case) -> Case:
    return replace(case, inputs={Names.throttled: _switched_on(case), **case.inputs})


def _is_throttled(case: Case) -> bool:
    has_valve = Names.of(case.rulebook).control_valve_kv in case.inputs
    return has_valve or case.constants.get(Names.throttled) == _switched_on(case).value


def _require_one_pump(case: Case, name: str) -> None:
    if case.constants.get(Names.arrangement, "single") != "single":
        raise refuse(
            f'{name} is that of one pump, which model = "?" leaves open. '
            "Give required_flow for all the pumps together, and describe the system.",
            case.file,
        )


def _require_no_own_figures(case: Case) -> None:
    """They would take the place of each candidate's own, and so a worse pump could win."""
    names = Names.of(case.rulebook)
    powers = (names.shaft_power, names.torque, names.motor_output, names.motor_load)
    electric = (names.input_power, names.current)
    at_best = (names.bep_flow, names.bep_head, names.bep_efficiency, names.bep_npsh_required)
    landmarks = (*at_best, names.shutoff_head, names.max_curve_power)
    for name in (names.efficiency, *powers, *electric, *landmarks):
        if name in case.numbers:
            words = f'{name} is a figure of one pump, and model = "?" leaves the pump open.'
            advice = "Each candidate has its own, from its curve. Take this line out."
            raise InputError(Problem(f"{words} {advice}", case.inputs[name].place))


def _require_essentials(case: Case) -> None:
    eased = {waiver.check for waiver in case.waivers}
    eased |= {check for check, severity in case.severity.items() if severity != "error"}
    for check in ESSENTIAL:
        if check in eased:
            raise refuse(
                f'with model = "?", {check} cannot be waived or made a warning: a pump that misses '
                "the duty would win. Ask for less, or name the model.",
                case.file,
            )
