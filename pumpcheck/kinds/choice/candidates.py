"""A case with `model = "?"`, as one case for each curve of its file."""

from collections import Counter
from dataclasses import dataclass, replace

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.curves.catalogue import (
    DIAMETER,
    SAME_CURVE,
    SPEED,
    CatalogueCurve,
    CurveCatalogue,
)
from pumpcheck.inputs.curves.where import plain_label
from pumpcheck.support.errors import InputError, quoted, refuse
from pumpcheck.units.showing import show

MAX_CASES = 20_000  # curves times scenarios


@dataclass(frozen=True)
class CandidateCases:
    """One curve in the case's installation."""

    entry: CatalogueCurve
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
        CandidateCases(entry, label, [_with_curve(case, catalogue, entry, label) for case in cases])
        for entry, label in _labels(entries, catalogue).items()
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
