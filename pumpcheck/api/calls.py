"""Checking and solving, and the result of a check."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pumpcheck.inputs.case import Case, Overrides
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.inputs.discovery import Discovery, Input, read_input
from pumpcheck.kinds.protocol import Progress, Request
from pumpcheck.kinds.run import Run, kind_of, review_files
from pumpcheck.output.writing import Style, encoded_output, write_file
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import EXIT_CODES, Policy, Verdict
from pumpcheck.rulebook.names import as_id, find_quantity, is_known
from pumpcheck.support.errors import InputError, UnreadableError, quoted, refuse, suggest
from pumpcheck.units.showing import SystemName

if TYPE_CHECKING:
    import polars as pl


class Result:
    """What `check` found: the worst verdict, and every case."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def __repr__(self) -> str:
        return f"<pumpcheck.Result: {self.verdict}>"

    def __bool__(self) -> bool:
        """True only for a pass, so that `assert pumpcheck.check(...)` means what it says."""
        return self.verdict == "pass"

    def _repr_html_(self) -> str:
        """For a notebook: the first page of the report."""
        from pumpcheck.output.formats.report import first_page

        return first_page(self._run)

    @property
    def verdict(self) -> Verdict:
        return self._run.verdict

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]

    @cached_property
    def cases(self) -> list[CaseResult]:
        """Every case, scenario and row in full. For a large table, `check_frame` is far quicker."""
        return list(self._run.cases())

    def render(
        self,
        format: str = "text",
        *,
        units: SystemName | None = None,
        template: str | PathLike[str] | None = None,
        verbose: bool = False,
    ) -> str:
        """The result in one of the formats of `pumpcheck check --format`."""
        style = _style(units, template, verbose)
        return b"".join(encoded_output(self._run, format, style)).decode()

    def write(
        self,
        path: str | PathLike[str],
        *,
        units: SystemName | None = None,
        template: str | PathLike[str] | None = None,
        verbose: bool = False,
    ) -> None:
        """Write the format that the file's extension names: whole, and never over an input."""
        write_file(self._run, Path(path), _style(units, template, verbose))


def _style(units: SystemName | None, template: str | PathLike[str] | None, verbose: bool) -> Style:
    if units not in ("si", "us", None):
        raise refuse(f'units must be "si" or "us", not "{units}".')
    return Style(units, Path(template) if template else None, verbose)


def check(
    *inputs: Input,
    values: Mapping[str, object] | None = None,
    packs: Iterable[str] | None = None,
    rules: Iterable[str | PathLike[str]] = (),
    strict: bool = False,
    as_of: date | None = None,
    require_signoff: bool = False,
    row: str | None = None,
    window: bool = False,
) -> Result:
    """Check case files, folders of them, tables, or mappings with the keys of a case file.

    The arguments are those of `pumpcheck check`; `values` is its `--set`. Bad input raises
    nothing: its case has the verdict "invalid", and its messages under `errors`.
    """
    policy = Policy(strict, as_of or date.today(), require_signoff, seeks_window=window)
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
    from pumpcheck.kinds.fleet.review import review_fleet

    file = replace(read_input({}, overrides_from(values, packs, rules)), columns=columns)
    (fleet,) = read_fleets(file, [frame_grid(polars_frame(frame), "")])
    return fleet_table(review_fleet(fleet, Policy(strict)), units).with_plain_labels()


def run_of(
    inputs: Sequence[Input],
    overrides: Overrides | None = None,
    policy: Policy | None = None,
    row: str | None = None,
    progress: Progress | None = None,
) -> Run:
    """Finds, reads and reviews all the inputs."""
    found, request = Discovery(overrides or Overrides()), Request(policy or Policy(), row, progress)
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
    stated = _single_case(case or {}, overrides_from(values, None, rules))
    return kind_of(CaseFile(stated)).solve(stated, _quantity_names(stated, _several(wanted)))


def explained(source: Input, name: str, overrides: Overrides) -> tuple[CaseResult, str]:
    """A result that holds the check or quantity `name`, and the name as the rules spell it."""
    case = _single_case(source, overrides)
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


def _single_case(source: Input, overrides: Overrides) -> Case:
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
