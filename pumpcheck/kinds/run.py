"""A whole run: every input, reviewed."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.choice.result import Choice, choices_among, is_passed_over
from pumpcheck.kinds.fleet.result import FleetResult
from pumpcheck.kinds.fleet.review import Progress, review_fleet
from pumpcheck.review.cases import invalid_result, review_cases
from pumpcheck.review.model import CaseResult
from pumpcheck.review.signing.signoff import signoff_path, with_signatures
from pumpcheck.review.verdicts import Policy, Verdict, worst
from pumpcheck.support.errors import InputError, quoted, refuse, suggest


@dataclass(frozen=True)
class Run:
    entries: Sequence[CaseResult | FleetResult]
    policy: Policy
    skipped: Mapping[Path, str] = field(default_factory=dict)  # in folders, and why

    @property
    def deciding(self) -> list[CaseResult | FleetResult]:
        """The entries that the verdict rests on. Of a file's candidates, that is the best."""
        return [entry for entry in self.entries if not is_passed_over(entry)]

    @property
    def choices(self) -> list[Choice]:
        return choices_among(self.entries)

    @property
    def verdict(self) -> Verdict:
        return worst(entry.verdict for entry in self.deciding)

    @property
    def size(self) -> int:
        return sum(it.fleet.size if isinstance(it, FleetResult) else 1 for it in self.entries)

    @property
    def errors(self) -> list[str]:
        return list(dict.fromkeys(error for entry in self.deciding for error in entry.errors))

    @property
    def files_read(self) -> set[Path]:
        cases = [
            it.fleet.shared if isinstance(it, FleetResult) else it.calculation.case
            for it in self.entries
        ]
        signoffs = {signoff_path(Path(case.file)) for case in cases if Path(case.file).name}
        return signoffs.union(*(case.files_read for case in cases))

    def cases(self) -> Iterator[CaseResult]:
        for entry in self.entries:
            yield from entry.cases() if isinstance(entry, FleetResult) else [entry]


def review_files(
    files: Iterable[CaseFile],
    policy: Policy,
    row: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """With `row`, a table gives only the rows of that name, each as a case in full."""
    entries: list[CaseResult | FleetResult] = []
    for file in files:
        try:
            if file.table is not None:
                entries += _review_table(file, policy, row, progress)
            elif file.log is not None:
                entries += _review_logs(file, policy, row, progress)
            elif file.base.is_choosing:
                entries += _review_candidates(file, policy, row, progress)
            elif row is not None and not file.base.problems:
                raise refuse("--row picks a pump from a table, and this is none.", file.base.file)
            else:
                entries += with_signatures(review_cases(file.cases(), policy), policy)
        except InputError as error:
            files_read = (*file.base.files_read, *([file.table] if file.table else []))
            entries.append(
                invalid_result(replace(file.base, problems=error.problems, files_read=files_read))
            )
    return Run(entries, policy)


def _review_candidates(
    file: CaseFile, policy: Policy, row: str | None, progress: Progress | None
) -> list[CaseResult]:
    from pumpcheck.kinds.choice.review import review_candidates

    if row is not None or policy.require_signoff:
        option = "--require-signoff" if row is None else "--row"
        raise refuse(
            f'{option} does not apply while model = "?" leaves the pump open. '
            "Name its model and curve_diameter, in the case or with --set.",
            file.base.file,
        )
    return review_candidates(file, policy, progress)


def _review_logs(
    file: CaseFile, policy: Policy, row: str | None, progress: Progress | None
) -> list[CaseResult]:
    from pumpcheck.kinds.log.review import review_logs

    results = with_signatures(review_logs(file, policy, progress), policy)
    if row is None:
        return results
    picked = [it for it in results if it.name.partition(" / ")[0] == row.strip()]
    if not picked:
        nearest = suggest(row, [it.name for it in results])
        raise refuse(f"no pump of the log is named {quoted(row)}.{nearest}", file.log)
    return picked


def _review_table(
    file: CaseFile, policy: Policy, row: str | None, progress: Progress | None
) -> Sequence[CaseResult | FleetResult]:
    from pumpcheck.kinds.fleet.reading import read_fleets

    if policy.require_signoff:
        raise refuse(
            "a table cannot be signed, so --require-signoff does not apply.", file.base.file
        )
    fleets = read_fleets(file)
    if row is None:
        return [review_fleet(fleet, policy, progress) for fleet in fleets]
    names = fleets[0].names
    rows = (names == row.strip()).arg_true()
    if rows.is_empty():
        raise refuse(f"no row is named {quoted(row)}.{suggest(row, names.head(5000))}", file.table)
    cases: list[Case] = [fleet.case(index) for index in rows for fleet in fleets]
    return review_cases(cases, policy)
