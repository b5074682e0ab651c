"""The sentences about a choice that every format shares."""

import re
from collections.abc import Collection, Sequence

from pumpcheck.kinds.choice.names import ChoiceNames as Names
from pumpcheck.kinds.choice.result import Candidate, Choice
from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.titles import in_sentence, with_titles
from pumpcheck.review.model import Amount
from pumpcheck.support.errors import listed
from pumpcheck.units.showing import System, show_number

NUMBER = re.compile(r"(?<![\w.])-?[0-9]+(?:\.[0-9]+)?")
NAME_OF_CURVE = re.compile(r'^curve(?: "[^"]*")?[^:"]*: ')
EXACT = 8  # digits: all of a catalogue's, and none of the way to SI and back


def outcome(choice: Choice) -> str:
    misses = [it.miss for it in choice.candidates if it.miss]
    size, best = len(choice.results), choice.candidates[0].label
    candidates = phrases.counted(size, "candidate")
    # One of these might be better than any that is listed.
    unjudged = sum(it.cause in ("invalid", "undetermined") for it in misses)
    caveat = f" {unjudged:,} could not be judged." if unjudged else ""
    if passing := size - len(misses):
        if passing == 1:
            return f"Of {candidates}, one passes: {best}.{caveat}"
        return f"Of {candidates}, {passing:,} pass. The best is {best}.{caveat}"
    if choice.verdict == "invalid":
        return f"Of {candidates}, none could be checked."
    if undecided := sum(it.cause == "undetermined" for it in misses):
        return f"Of {candidates}, none passes yet: {undecided:,} could not be decided."
    return f"Of {candidates}, none passes. The nearest is {best}.{caveat}"


def legend(choice: Choice, leaders: Sequence[Candidate], columns: Collection[str]) -> str:
    """What the columns of a short list mean, and what they leave out."""
    sentences = []
    if "shaft_energy" in columns:
        order = ", and the least comes first" if choice.verdict == "pass" else ""
        sentences.append(f"Energy is that at the shaft for each volume pumped{order}.")
    passing = [it for it in choice.candidates if not it.miss]
    if unranked := sum(not it.figures.shaft_energy for it in passing):
        count = phrases.counted(unranked, "curve")
        sentences.append(f"For lack of a power or an efficiency, {count} could not be ranked.")
    if any(len(it.scenarios) > 1 for it in leaders) or choice.stated.highs:
        sentences.append(
            "The duty is the base case's, in the middle of any range. "
            "The NPSH margin and the motor are for the worst case."
        )
    if "annual_cost" in columns and any(map(_has_usual_motor, leaders)):
        sentences.append("The cost assumes a usual motor, as no motor_efficiency is given.")
    if "trim" in columns:
        sentences.append("The trim would just meet the duty; the other figures are without it.")
    if any(it.trim and it.trim.is_limited for it in leaders):
        sentences.append("A trim marked * is as far as the checks allow, and leaves flow to spare.")
    return " ".join(sentences)


def _has_usual_motor(candidate: Candidate) -> bool:
    name = Names.of(candidate.stated.rulebook).candidate_annual_cost
    cost = candidate.base.quantities.get(name)
    return cost is not None and cost.origin == "estimated"


def as_typed(amount: Amount) -> str:
    """In the units in which it is a round number, as those are the catalogue's."""
    return min(amount.show("si", EXACT), amount.show("us", EXACT), key=len)


def why_out(candidate: Candidate) -> str:
    """The same words for all that fell out for one reason."""
    miss = candidate.miss
    if miss and miss.cause == "invalid":
        return NUMBER.sub("#", _fault(candidate, with_place=False))
    if miss is None or miss.check is None:
        return miss.reason if miss else ""
    return f"{'Not met' if miss.cause == 'fail' else 'Not decided'}: {in_sentence(miss.reason)}"


def shared_fault(candidates: Sequence[Candidate]) -> str:
    """Of invalid curves whose faults differ only in their numbers, with the span of each."""
    faults = [_fault(it, with_place=False) for it in candidates]
    spans = []
    for numbers in zip(*map(NUMBER.findall, faults), strict=False):
        low, high = min(numbers, key=float), max(numbers, key=float)
        spans.append(low if low == high else f"{low} to {high}")
    return NUMBER.sub(lambda it: spans.pop(0) if spans else it[0], faults[0])


def _fault(candidate: Candidate, with_place: bool) -> str:
    """Without the name of its curve, which stands beside it."""
    cases = candidate.scenarios.values()
    problem = next((it for case in cases for it in case.calculation.case.problems), None)
    if problem is None:
        return candidate.miss.detail if candidate.miss else ""
    if with_place and problem.place.file != candidate.stated.file:
        return str(problem)
    text = NAME_OF_CURVE.sub("", problem.message)
    return "I" + text[1:] if text.startswith(("it ", "its ")) else text


def missed_by(candidate: Candidate, system: System) -> str:
    miss, rulebook = candidate.miss, candidate.stated.rulebook
    if miss is None:
        return ""
    if miss.cause == "invalid":
        return _fault(candidate, with_place=True)
    text = miss.detail or miss.reason
    if check := miss.at_demand or miss.check:
        found = with_titles(phrases.finding(check, system), rulebook)
        title = "Head at the required flow" if miss.at_demand else rulebook.checks[check.id].title
        text = f"{title}: {found}"
        if miss.share and check.comparison and not phrases.yes_or_no(check):
            text += f" (off by {show_number(100 * abs(miss.share), 2)} %)"
    scenario = f", in the scenario “{miss.scenario}”" if miss.scenario else ""
    return f"{text.rstrip('.')}{scenario}."


def remarks(candidate: Candidate, system: System) -> list[str]:
    """What it misses by, and every other check that does not simply pass."""
    lines = [missed_by(candidate, system)] if candidate.miss else []
    named = candidate.miss.check.id if candidate.miss and candidate.miss.check else None
    checks = [it for case in candidate.scenarios.values() for it in case.checks.values()]
    findings = [it for it in checks if phrases.is_finding(it) and it.id != named]
    labels = {"fail": "Also not met", "undetermined": "Not decided", "warning": "Warning"}
    for standing, label in (labels | {"waived": "Waived", "marginal": "Marginal"}).items():
        ids = dict.fromkeys(it.id for it in findings if phrases.standing(it) == standing)
        if titles := [in_sentence(candidate.stated.rulebook.checks[id].title) for id in ids]:
            lines.append(f"{label}: {listed(titles)}.")
    return lines
