"""Which files are of this kind. The rest of the kind is imported only for those."""

from pumpcheck.inputs.case import Case
from pumpcheck.inputs.case_file import CaseFile
from pumpcheck.kinds.acceptance.names import AcceptanceNames as Names


def is_guaranteed(case: Case) -> bool:
    """It has a test's readings, or the grade that a test is to meet."""
    return case.readings is not None or Names.of(case.rulebook).acceptance_grade in case.inputs


def accepts(file: CaseFile) -> bool:
    return any(map(is_guaranteed, file.stated_cases()))
