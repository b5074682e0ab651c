"""Which files are of this kind. The rest of the kind is imported only for those."""

from pumpcheck.inputs.case_file import CaseFile


def accepts(file: CaseFile) -> bool:
    return file.log is not None
