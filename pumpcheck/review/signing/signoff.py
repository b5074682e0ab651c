"""Sign-off: who accepted a case, and whether it is still the case that they accepted.

This detects change. It does not prove who signed: anyone who can write the file can write a name.
"""

import json
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import AwareDatetime, BaseModel, ValidationError

from pumpcheck.compat import first_signatures
from pumpcheck.compat.second_signatures import COVERS_IDENTITY, as_then
from pumpcheck.inputs.case import Case
from pumpcheck.inputs.folders import SIGNOFF_SUFFIX
from pumpcheck.review.messages import message
from pumpcheck.review.model import CaseResult, Signature, with_gap
from pumpcheck.review.signing.basis import (
    BUILT_IN,
    Basis,
    changes_between,
    input_basis,
    is_own_fact,
    own_basis,
    rule_basis,
    stated_facts,
)
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.fingerprints import built_in_digest, digest
from pumpcheck.rulebook.schema import Words
from pumpcheck.rulebook.sources import problems_in
from pumpcheck.support.documents import read_document
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.support.files import write_text
from pumpcheck.version import __version__

FORMAT = 1
MAX_MB = 50
RULES_CHANGED = (
    "The built-in rules have changed since this case was signed. The signature stands: "
    "the case's own facts and rules are the same, and it still passes."
)


Review = Callable[[Policy], list[CaseResult]]


class StoredSignature(BaseModel, extra="forbid", defer_build=True):
    by: Words
    role: str = ""
    at: AwareDatetime
    verdict: str
    version: str
    digest: str
    basis: dict[str, Any]  # kept so that a stale signature can say what changed


class SignoffFile(BaseModel, extra="forbid", defer_build=True):
    format: int = FORMAT
    signatures: list[StoredSignature] = []


def signoff_path(case_file: Path) -> Path:
    return case_file.with_name(case_file.stem + SIGNOFF_SUFFIX)


def read_signoff(path: Path) -> SignoffFile:
    if not os.path.lexists(path):  # Path.exists raises for a name that is too long
        return SignoffFile()
    document = read_document(path, MAX_MB)
    if document.data.get("format") != FORMAT:
        raise refuse(f"this pumpcheck reads sign-off files of format {FORMAT}. Upgrade it.", path)
    try:
        return SignoffFile.model_validate(document.data)
    except ValidationError as error:
        raise InputError(*problems_in(error, document)) from None


def basis_of(results: Sequence[CaseResult]) -> Basis:
    """Of a case with all its scenarios. A scenario lists only where it differs."""
    base, *others = [input_basis(it) | rule_basis(it.calculation.plan) for it in results]
    basis = base | own_basis(results[0].calculation.case) | _of_this_release()
    for result, own in zip(results[1:], others, strict=True):
        scenario = result.calculation.details.signed_label(result)
        basis[scenario] = "checked"
        labels = [label for label in own.keys() | base.keys() if own.get(label) != base.get(label)]
        basis |= {f"{label} in {scenario}": own.get(label, "not used") for label in labels}
    return dict(sorted(basis.items()))


def _of_this_release() -> Basis:
    return {BUILT_IN: built_in_digest(), COVERS_IDENTITY: True}


def basis_of_rows(shared: Case, rows: Iterable[Case]) -> Basis:
    """Of a register: one digest for each row, by its name, so that a change can be told by it."""
    basis = own_basis(shared) | _of_this_release()
    digests: dict[str, list[str]] = {}
    for row in rows:
        digests.setdefault(f"row {row.name}", []).append(digest(stated_facts(row))[:16])
    return dict(sorted((basis | {label: sorted(it) for label, it in digests.items()}).items()))


def signatures_of_rows(file: str, basis: Callable[[], Basis], passes: bool) -> list[Signature]:
    """Those of a register. The basis is worked out only if there are any."""
    entries = read_signoff(signoff_path(Path(file))).signatures if file else []
    present = basis() if entries else {}

    def changes(signed: Basis) -> list[str]:
        return changes_between(*({**it, BUILT_IN: ""} for it in (signed, present)))

    return [_signature(entry, changes, passes) for entry in entries]


def with_signatures(review: Review, policy: Policy) -> list[CaseResult]:
    """The results of one file, each with the signatures of the sign-off file beside it."""
    results = review(policy)
    file = results[0].file
    if any(result.errors for result in results):
        return results
    entries = read_signoff(signoff_path(Path(file))).signatures if file else []
    present = basis_of(results) if entries else {}
    passes = bool(entries) and _passes(results, review, policy)
    signatures = tuple(
        _signature(it, partial(_changes, results, present), passes) for it in entries
    )
    standing = [entry for entry, it in zip(entries, signatures, strict=True) if it.valid]
    if any(entry.basis.get(BUILT_IN) != present[BUILT_IN] for entry in standing):
        results = [replace(it, notes=(*it.notes, message(RULES_CHANGED))) for it in results]
    results = [replace(result, signatures=signatures) for result in results]
    if standing or not policy.require_signoff:
        return results
    why = "every signature is stale" if signatures else "the case is not signed"
    note = message(f"A sign-off is required, and {why}.")
    return [with_gap(replace(it, notes=(*it.notes, note))) for it in results]


def _passes(results: Sequence[CaseResult], review: Review, policy: Policy) -> bool:
    """As `sign` judges it, which is never strictly."""
    if policy.strict and any(result.verdict != "pass" for result in results):
        results = review(replace(policy, strict=False))
    return all(result.verdict == "pass" for result in results)


def _changes(results: Sequence[CaseResult], present: Basis, signed: Basis) -> list[str]:
    """Under the same built-in rules, all that the verdict rests on. Under others, what is own."""
    present = as_then(present, signed)
    if BUILT_IN not in signed:
        return first_signatures.own_changes(signed, results, present)
    labels = signed.keys() | present.keys()
    if signed[BUILT_IN] == present[BUILT_IN]:
        labels = {label for label in labels if not label.startswith("own ")}
    else:
        labels = set(filter(is_own_fact, labels))
    then, now = ({it: basis[it] for it in labels & basis.keys()} for basis in (signed, present))
    return changes_between(then, now)


def _signature(
    entry: StoredSignature, changes_since: Callable[[Basis], list[str]], passes: bool
) -> Signature:
    if digest(entry.basis) != entry.digest:
        changes = ["the sign-off file was edited"]
    else:
        changes = changes_since(entry.basis)
    if not changes and not passes:
        changes = ["the case no longer passes"]
    return Signature(entry.by, entry.role, entry.at, entry.verdict, entry.digest, tuple(changes))


def sign(file: str, basis: Basis, by: str, role: str) -> Path:
    """Add a signature to the file beside the case. The caller has seen that the case passes."""
    if not by.strip():
        raise refuse("--by needs the name of who signs.")
    path = signoff_path(Path(file))
    signoff = read_signoff(path)
    signature = StoredSignature(
        by=by,
        role=role.strip(),
        at=datetime.now(UTC).replace(microsecond=0),
        verdict="pass",
        version=__version__,
        digest=digest(basis),
        basis=basis,
    )
    signoff.signatures.append(signature)
    text = json.dumps(signoff.model_dump(mode="json"), indent=1, ensure_ascii=False)
    write_text(path, text + "\n")
    return path
