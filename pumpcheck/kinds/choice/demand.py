"""What a case asks of its candidates, in the form that the checks can hold each of them to."""

from dataclasses import replace

from pumpcheck.inputs.case import Case, Given
from pumpcheck.inputs.given import read_given
from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.support.errors import refuse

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


def as_demand(case: Case) -> tuple[Case, str]:
    """The case for a pump that is still to be chosen, and a note on how it was read."""
    _require_essentials(case)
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
    return case.constants.get(Names.throttled) == _switched_on(case).value


def _require_one_pump(case: Case, name: str) -> None:
    if case.constants.get(Names.arrangement, "single") != "single":
        raise refuse(
            f'{name} is that of one pump, which model = "?" leaves open. '
            "Give required_flow for all the pumps together, and describe the system.",
            case.file,
        )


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
