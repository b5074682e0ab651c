"""Checking and solving."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pumpcheck.api.result import Result
from pumpcheck.inputs.case import Case, Overrides
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.discovery import Discovery, Input, read_input
from pumpcheck.kinds.fleet.review import review_fleet
from pumpcheck.kinds.protocol import Progress, Request
from pumpcheck.kinds.run import Run, kind_of, review_files
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import Policy
from pumpcheck.rulebook.names import as_id, find_quantity, is_known
from pumpcheck.support.errors import InputError, UnreadableError, quoted, refuse, suggest
from pumpcheck.units.showing import SystemName

if TYPE_CHECKING:
    import polars as pl


def check(
    *inputs: Input,
    values: Mapping[str, object] | None = None,
    packs: Iterable[str] | None = None,
    rules: Iterable[str | PathLike[str]] = (),
    strict: bool = False,
    as_of: date | None = None,
    require_signoff: bool = False,
    row: str | None = None,
) -> Result:
    """Check case files, folders of them, tables, or mappings with the keys of a case file.

    The arguments are those of `pumpcheck check`; `values` is its `--set`. Bad input raises
    nothing: its case has the verdict "invalid", and its messages under `errors`.
    """
    policy = Policy(strict, as_of or date.today(), require_signoff)
    return Result(run_of(inputs, overrides_from(values, packs, rules), policy, row))


def check_frame(
    frame: Any,
    *,
    values: Mapping[str, object] | None = None,
    columns: Mapping[str, str] | None = None,
    packs: Iterable[str] | None = None,
    rules: Iterable[str | PathLike[str]] = (),
    strict: bool = False,
    units: SystemName = "si",
) -> "pl.DataFrame":
    """Check a Polars or pandas data frame with one pump a row, headed like a table file.

    The result is a Polars frame: the same rows and columns, then the verdict, each check's status
    and margin, and the main values. A bad cell makes its row "invalid"; a bad header raises
    InputError.
    """
    from pumpcheck.inputs.tables.grid import frame_grid, polars_frame
    from pumpcheck.kinds.fleet.reading import read_fleets
    from pumpcheck.kinds.fleet.report.table import fleet_table

    file = replace(read_input({}, overrides_from(values, packs, rules)), columns=columns)
    (fleet,) = read_fleets(file, [frame_grid(polars_frame(frame), "")])
    return fleet_table(review_fleet(fleet, Policy(strict)), units).with_plain_labels()


def run_of(
    inputs: Sequence[Input],
    overrides: Overrides,
    policy: Policy,
    row: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """Finds, reads and reviews all the inputs."""
    found, request = Discovery(overrides), Request(policy, row, progress)
    cases = review_files(found.cases(inputs or [{}]), request)
    tables = review_files(found.tables_other_than(cases.files_read), request)
    return Run([*cases.files, *tables.files], dict(sorted(found.skipped.items())))


def solve(
    case: Input | None = None,
    *,
    values: Mapping[str, object] | None = None,
    wanted: Iterable[str] = (),
    rules: Iterable[str | PathLike[str]] = (),
) -> CaseResult:
    """Work out all that follows from a case, and check nothing. Bad input raises InputError.

    The verdict is "fail" for a conflict, and "incomplete" if something wanted does not follow.
    """
    stated = single_case(case or {}, overrides_from(values, None, rules))
    return kind_of(CaseFile(stated)).solve(stated, _quantity_names(stated, _several(wanted)))


def explained(
    source: Input,
    name: str,
    values: Mapping[str, object],
    packs: Iterable[str] | None,
    rules: Iterable[Path],
) -> tuple[CaseResult, str]:
    """A result that holds the check or quantity `name`, and the name as the rules spell it."""
    case = single_case(source, overrides_from(values, packs, rules))
    rulebook, id = case.rulebook, as_id(name)
    file = CaseFile(case)  # without its scenarios, and with no signature read
    (result,) = kind_of(file).review(file, Request(Policy(), for_signing=True)).cases()
    if result.errors:
        raise InputError(*result.calculation.case.problems)
    # `suction-lift` is the check, and `suction_lift` the quantity.
    if id in rulebook.checks and name not in rulebook.quantities:
        if id not in result.checks:
            pack = next(pack.id for pack in rulebook.packs.values() if id in pack.checks)
            raise refuse(f"the check {id} does not run for this case. Add --pack {pack}.")
        return result, id
    if not is_known(rulebook, name):
        nearest = suggest(name, [*rulebook.quantities, *rulebook.checks])
        raise refuse(f"{quoted(name)} is neither a quantity nor a check.{nearest}")
    (quantity,) = _quantity_names(case, [name])
    return kind_of(file).solve(case, frozenset({quantity})), quantity


def _quantity_names(case: Case, names: Iterable[str]) -> frozenset[str]:
    try:
        return frozenset(find_quantity(case.rulebook, name).name for name in names)
    except UnreadableError as error:
        raise refuse(str(error)) from None


def single_case(source: Input, overrides: Overrides) -> Case:
    """The one case of an input, for a call that cannot take several."""
    file = read_input(source, overrides)
    return kind_of(file).single_case(file)


def overrides_from(
    values: Mapping[str, object] | None,
    packs: Iterable[str] | None,
    rules: Iterable[str | PathLike[str]],
) -> Overrides:
    named = None if packs is None else _several(packs)
    return Overrides(values or {}, named, [Path(file) for file in _several(rules)])


def _several(items: Iterable[str | PathLike[str]]) -> list[str]:
    """One name in place of a list is one name, not its letters."""
    return [str(items)] if isinstance(items, str | PathLike) else [str(item) for item in items]
