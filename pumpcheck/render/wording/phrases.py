"""The sentences that every format shares, so that all of them say the same."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from pumpcheck.render.wording.titles import with_titles
from pumpcheck.review.model import (
    Amount,
    CaseResult,
    CheckResult,
    Comparison,
    Conflict,
    Remedy,
    Signature,
)
from pumpcheck.review.verdicts import MOST_URGENT_FIRST
from pumpcheck.rulebook.model import Rulebook
from pumpcheck.rulebook.series import Series
from pumpcheck.rulebook.values import show_words
from pumpcheck.support.errors import Place, listed
from pumpcheck.units.showing import System, show

STANDINGS = ("pass", "marginal", "fail", "warning", "undetermined", "not_applicable", "waived")
LABELS = {standing: standing.replace("_", " ") for standing in STANDINGS}
MARKS = {"pass": "✓", "marginal": "±", "fail": "✗", "warning": "!", "undetermined": "?"}
MARKS |= {"not_applicable": "–", "waived": "~", "incomplete": "?", "invalid": "✗"}
LONGEST_READING = 14  # characters, as a control system may log seventeen digits
URGENCY = (
    "fail",
    "undetermined",
    "warning",
    "waived",
    "marginal",
    "pass",
    "minor",
    "not_applicable",
)


def counted(count: int, noun: str) -> str:
    plural = noun[:-1] + "ies" if noun.endswith("dy") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def standing(check: CheckResult) -> str:
    """The status as people read it: a failed warning is a warning, a doubtful pass marginal."""
    if (check.status, check.severity) == ("fail", "warning"):
        return "warning"
    return "marginal" if check.status == "pass" and check.marginal else check.status


def is_minor(check: CheckResult) -> bool:
    """An undetermined warning holds nothing up, and takes a line at most."""
    return (check.status, check.severity) == ("undetermined", "warning")


def is_finding(check: CheckResult) -> bool:
    return standing(check) not in ("pass", "not_applicable") and not is_minor(check)


def by_urgency(case: CaseResult) -> list[CheckResult]:
    return sorted(
        case.checks.values(),
        key=lambda it: URGENCY.index("minor" if is_minor(it) else standing(it)),
    )


def verdict_phrase(case: CaseResult) -> str:
    standings = [standing(check) for check in case.checks.values()]
    nouns = {"warning": "warning", "waived": "waiver", "marginal": "marginal check"}
    extras = [counted(standings.count(it), nouns[it]) for it in nouns if it in standings]
    return f"pass, with {listed(extras)}" if case.verdict == "pass" and extras else case.verdict


def verdict_reason(case: CaseResult) -> str:
    if case.verdict == "invalid" and case.checks:
        return "A cell could not be read. Only the checks that do not need it are shown."
    if case.verdict == "invalid":
        return "The input could not be read, so nothing was checked."
    standings = [standing(check) for check in case.checks.values() if not is_minor(check)]
    conflicts = counted(len(case.conflicts), "conflict")
    parts = [f"{conflicts} among the inputs"] if case.conflicts else []
    words = {"fail": "failed", "undetermined": "undetermined", "warning": "with a warning"}
    words |= {"waived": "waived", "marginal": "marginal", "pass": "passed"}
    parts += [f"{standings.count(key)} {word}" for key, word in words.items() if key in standings]
    reason = f"Checks: {', '.join(parts)}." if parts else "No check could be decided."
    minor = sum(map(is_minor, case.checks.values()))
    return reason + (f" {counted(minor, 'warning')} could not be checked." if minor else "")


def verdict_sentence(case: CaseResult) -> str:
    """Why the verdict is what it is."""
    if case.verdict == "invalid":
        return verdict_reason(case)
    standings = [standing(check) for check in case.checks.values() if not is_minor(check)]
    made = len(standings) - standings.count("not_applicable")
    verbs = {
        "fail": ("fails", "fail"),
        "undetermined": ("could not be decided", "could not be decided"),
        "warning": ("gives a warning", "give a warning"),
        "waived": ("is waived", "are waived"),
        "marginal": ("passes only marginally", "pass only marginally"),
        "pass": ("passes", "pass"),
    }
    counts = {key: standings.count(key) for key in verbs if key in standings}
    if not made:
        sentence = "No check could be decided."
    elif made == counts.get("pass"):
        sentence = f"All {made} checks pass." if made > 1 else "The one check passes."
    else:
        parts = [f"{count} {verbs[key][count > 1]}" for key, count in counts.items()]
        sentence = f"Of {counted(made, 'check')}, {listed(parts)}."
    if made and case.verdict == "incomplete" and "undetermined" not in counts:
        sentence += " That is not enough for a pass."
    if case.verdict == "fail" and "fail" not in counts and not case.conflicts:
        sentence += " Under strict checking, that is a failure."
    return f"The inputs contradict each other. {sentence}" if case.conflicts else sentence


def signer(signature: Signature) -> str:
    return f"{signature.by} ({signature.role})" if signature.role else signature.by


def skipped_phrases(skipped: Mapping[Path, str]) -> list[str]:
    """The files of a folder that were not checked, in one phrase for each reason."""
    files: dict[str, list[str]] = {}
    for path, reason in skipped.items():
        files.setdefault(reason, []).append(str(path))
    return [f"{', '.join(names)} ({reason})" for reason, names in files.items()]


def tally(verdicts: Counter[str]) -> str:
    return ", ".join(f"{verdicts[it]:,} {it}" for it in MOST_URGENT_FIRST if verdicts[it])


def holder_of(name: str, case: CaseResult) -> CaseResult:
    return case.calculation.details.holder_of(name, case)


def value_of(case: CaseResult, name: str, system: System) -> str:
    if name in case.calculation.case.identity:
        return case.calculation.case.identity[name]
    case = holder_of(name, case)
    value = case.calculation.values[name]
    if isinstance(value, Series):
        return counted(len(value.keys), "point")
    quantity = case.calculation.case.rulebook.quantities[name]
    if quantity.type == "text" and name in case.calculation.case.inputs:
        return case.calculation.case.inputs[name].typed
    if not quantity.is_numeric:
        return show_words(value)
    amount = Amount(float(value), quantity.shown_in, quantity.money)
    return amount.in_currency_of(case.calculation.case).show(system)


def compared(comparison: Comparison, system: System) -> tuple[str, str]:
    """Value and limit, with as many digits as it takes to tell them apart."""
    for digits in range(3, 11):
        value, limit = comparison.value.show(system, digits), comparison.limit.show(system, digits)
        if value != limit or comparison.margin.value == 0:
            break
    if (true := comparison.true_limit) and true.value:
        tolerance = abs(1 - comparison.limit.value / true.value)
        limit = f"{true.show(system, digits)}, with {100 * tolerance:.2g} % tolerance"
    return value, limit


def yes_or_no(check: CheckResult) -> str:
    """The answer of a decided check that has no amount to show. For any other, nothing."""
    has_amount = check.comparison is not None and not check.comparison.is_count_of_solutions
    if has_amount or check.status in ("undetermined", "not_applicable"):
        return ""
    return "yes" if check.status == "pass" and not check.failing_share else "no"


def finding(check: CheckResult, system: System) -> str:
    if answer := yes_or_no(check):
        return answer
    if check.comparison:
        value, limit = compared(check.comparison, system)
        return f"{value}, must be {check.comparison.sign} {limit}"
    if check.status == "not_applicable":
        return ""
    options = "; or ".join(map(listed, check.needs[: 3 if check.severity == "error" else 1]))
    return "; ".join(filter(None, [check.reason, options and f"needs {options}"]))


def best_remedy(check: CheckResult) -> Remedy | None:
    """The first that breaks no other check, or else the first."""
    return min(check.remedies, key=lambda remedy: bool(remedy.breaks), default=None)


def remedy_phrase(remedy: Remedy, case: CaseResult, by_title: bool = False) -> str:
    details = case.calculation.details
    owners = {id(it): check.id for check in case.checks.values() for it in check.remedies}
    case = details.remedied_in(owners.get(id(remedy), ""), case)
    verb = "raise" if remedy.is_increase else "reduce"
    given = case.calculation.case.inputs[remedy.quantity]
    now = given.typed
    if details.is_reading(remedy.quantity) and len(now) > LONGEST_READING:
        unit = given.unit or case.calculation.case.rulebook.quantities[remedy.quantity].shown_in
        now = show(case.calculation.case.numbers[remedy.quantity], unit)
    broken = [check_name(it, case, by_title) for it in remedy.breaks]
    side_effect = f" (then {listed(broken)} would not pass)" if broken else ""
    title = case.calculation.case.rulebook.title_of(remedy.quantity)
    if remedy.quantity in case.calculation.case.highs:
        end = "lowest" if remedy.is_increase else "highest"
        return f"{title}, given as {now}: {verb} its {end} value to {remedy.rounded}{side_effect}"
    return f"{title}: {verb} from {now} to {remedy.rounded}{side_effect}"


def check_name(id: str, case: CaseResult, by_title: bool) -> str:
    checks = case.calculation.case.rulebook.checks
    return f"“{checks[id].title}”" if by_title and id in checks else id


def remarks(
    check: CheckResult, system: System, titles: Rulebook | None = None, with_no_remedy: bool = True
) -> list[str]:
    """What there is to say of a check, apart from its numbers, remedies and advice."""

    def named(text: str) -> str:
        return with_titles(text, titles) if titles else text

    lines = [named(check.where.show(system))] if check.where else []
    if check.waiver:
        until = f", until {check.waiver.expires}" if check.waiver.expires else ""
        lines.append(f"Waived by {check.waiver.approved_by}{until}: {check.waiver.reason}")
    if check.marginal and check.worst_margin:
        outcome = "may not pass" if check.status == "pass" else "may pass"
        lines.append(
            f"Marginal: within the stated uncertainties it {outcome}. The worst margin is "
            f"{check.worst_margin.show(system, 3)}, and {named(str(check.key_input))} matters most."
        )
    if check.no_remedy and with_no_remedy:
        tried = named(listed(check.no_remedy, "or"))
        lines.append(f"No value of {tried} alone would make it pass.")
    return lines


def involved(conflict: Conflict) -> str:
    names = [f"{n} (assumed)" if n in conflict.assumptions else n for n in conflict.inputs]
    return f"Involved: {listed(names)}."


def where(place: Place, case: CaseResult) -> str:
    """A place, without the name of the file where that is the case's own."""
    return str(replace(place, file="") if place.file == case.file else place)
