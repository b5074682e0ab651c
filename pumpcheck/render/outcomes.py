"""What the formats for CI report: one outcome for each check, conflict or error of each case."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from pumpcheck.render.wording import phrases
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult, CheckResult, CheckStatus
from pumpcheck.review.verdicts import Verdict
from pumpcheck.rulebook.model import Check
from pumpcheck.support.errors import Place
from pumpcheck.support.plaintext import one_line
from pumpcheck.units.showing import System

UNCHECKED = "unchecked"
OPTIONS = ("--set", "--pack")  # places that are no files
# The help of the outcomes that are no checks.
HELP = {
    UNCHECKED: "No decided check rests on these inputs. Add what their checks need, or a pack.",
    "verdict": "No single check keeps this case from passing. The message says what does.",
    "invalid-input": "The input could not be read. The message says where, and what to write.",
    "conflict": "These inputs cannot all be true. Correct one, or leave it to be worked out.",
}


@dataclass(frozen=True)
class Outcome:
    id: str
    title: str
    state: CheckStatus
    blocks: bool  # it keeps the case from passing
    message: str
    place: Place
    help: str = ""
    is_marginal: bool = False

    @property
    def path(self) -> str:
        """Relative to the working folder where it can be, as a repository's tools expect."""
        return _relative(self.place.file, os.getcwd()) if self.place.file else ""  # noqa: PTH109

    @property
    def is_remark(self) -> bool:
        """It is worth knowing, and no fault."""
        return self.state == "waived" or self.id == UNCHECKED

    @property
    def needs_attention(self) -> bool:
        return self.blocks or self.is_marginal or self.state in ("fail", "undetermined")


@dataclass(frozen=True)
class Suite:
    name: str
    place: Place
    verdict: Verdict
    outcomes: list[Outcome]


@lru_cache(maxsize=256)
def _relative(file: str, folder: str) -> str:
    path = Path(file)
    return (path.relative_to(folder) if path.is_relative_to(folder) else path).as_posix()


def suite_of(case: CaseResult, strict: bool, asked: System | None) -> Suite:
    system, place = system_for(case, asked), case.place_of(None)
    outcomes = [*_faults(case, system)]
    outcomes += (_check_outcome(case, check, strict, system) for check in case.checks.values())
    if case.unchecked:
        first = case.place_of(case.unchecked[0])
        outcomes.append(unchecked_outcome(case.name, case.verdict, case.unchecked, first))
    # Whatever else keeps a case from passing, it must not look like a success.
    if case.verdict != "pass" and not any(outcome.blocks for outcome in outcomes):
        why = " ".join([phrases.verdict_reason(case), *(note.show(system) for note in case.notes)])
        message = one_line(f"{case.name}: {case.verdict}. {why}")
        outcomes.append(Outcome("verdict", "Verdict", "undetermined", True, message, place))
    return Suite(case.name, place, case.verdict, outcomes)


def unchecked_outcome(name: str, verdict: str, inputs: Sequence[str], place: Place) -> Outcome:
    message = one_line(f"{name}: {verdict}. Given, but not checked: {', '.join(inputs)}.")
    return Outcome(UNCHECKED, "Not checked", "undetermined", False, message, place)


def _faults(case: CaseResult, system: System) -> Iterator[Outcome]:
    for problem in case.calculation.case.problems:
        place = problem.place
        if not place.file or place.file in OPTIONS:
            place = case.place_of(None)
        message = one_line(str(problem))
        yield Outcome("invalid-input", "Invalid input", "undetermined", True, message, place)
    for conflict in case.conflicts:
        text = f"{conflict.message.show(system)} {phrases.involved(conflict)}"
        message = one_line(f"{case.name}: {text}")
        named = [name for name in conflict.inputs if name in str(conflict.message)]
        place = case.place_of(next(iter([*named, *conflict.inputs]), None))
        yield Outcome("conflict", "Inputs in conflict", "fail", True, message, place)


def _check_outcome(case: CaseResult, check: CheckResult, strict: bool, system: System) -> Outcome:
    sentences = [f"{case.name}: {check.id}: {phrases.LABELS[phrases.standing(check)]}"]
    sentences.append(phrases.finding(check, system))
    sentences += [f"To pass: {phrases.remedy_phrase(it, case)}" for it in check.remedies[:3]]
    sentences += [remark.rstrip(".") for remark in phrases.remarks(check, system)]
    message = one_line(". ".join(filter(None, sentences)) + ".")
    rule = case.calculation.case.rulebook.checks[check.id]
    return outcome_of(check, rule, strict, message, case.place_of(check.key_input))


def outcome_of(check: CheckResult, rule: Check, strict: bool, text: str, place: Place) -> Outcome:
    standing, help = phrases.standing(check), f"{rule.why} Source: {rule.source}."
    blocks = check.severity == "error" and check.status in ("fail", "undetermined")
    blocks |= strict and standing in ("warning", "marginal")
    is_marginal = standing == "marginal"
    return Outcome(check.id, rule.title, check.status, blocks, text, place, help, is_marginal)
