"""Signing a case, and reading the two sides of a diff."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from pumpcheck.api.calls import run_of
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.discovery import read_input
from pumpcheck.kinds.protocol import Request
from pumpcheck.kinds.run import Run, kind_of
from pumpcheck.output.formats.json import FORMAT, case_data
from pumpcheck.review.signing.diff import SavedCase
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.fingerprints import built_in_digest
from pumpcheck.rulebook.sources import problems_in
from pumpcheck.support.documents import read_document
from pumpcheck.support.errors import InputError, Place, Problem, refuse

MAX_RESULT_MB = 200


def run_to_sign(path: Path, overrides: Overrides) -> Run:
    """Raises InputError for a file of a kind that cannot be signed."""
    file, request = read_input(path, overrides), Request(Policy(), for_signing=True)
    return Run([kind_of(file).review(file, request)])


class Side(NamedTuple):
    cases: list[SavedCase]
    skipped: Mapping[Path, str]  # in a folder, and why


def side_of_diff(path: Path, overrides: Overrides, policy: Policy) -> Side:
    """The cases of a saved JSON result, or of any input, checked now."""
    side = Side(list(_read_saved(path)), {})
    if not side.cases:
        run, rules = run_of([path], overrides, policy), {"built_in_rules": built_in_digest()}
        cases = [SavedCase.model_validate(case_data(case) | rules) for case in run.cases()]
        side = Side(cases, run.skipped)
    # One bad row of a table is a change to show. A side that cannot be read at all is not.
    if all(case.verdict == "invalid" for case in side.cases):
        raise InputError(*(Problem(error, Place()) for case in side.cases for error in case.errors))
    return side


def _read_saved(path: Path) -> Iterator[SavedCase]:
    if path.suffix.lower() != ".json" or not path.is_file():
        return
    document = read_document(path, MAX_RESULT_MB)
    if not isinstance(document.data.get("cases"), list):
        return
    if document.data.get("format") != FORMAT:
        raise refuse(f"this pumpcheck reads results of format {FORMAT}. Upgrade it.", path)
    rules = str(document.data.get("built_in_rules", ""))
    for position, case in enumerate(document.data["cases"]):
        try:
            yield SavedCase.model_validate(case).model_copy(update={"built_in_rules": rules})
        except ValidationError as error:
            raise InputError(*problems_in(error, document, ("cases", position))) from None
