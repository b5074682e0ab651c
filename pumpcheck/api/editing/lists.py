"""Adding, removing and moving the entries of a list, in the text of a case file."""

from typing import Literal

from pydantic import BaseModel

from pumpcheck.api.editing.entries import CaseText
from pumpcheck.api.editing.statements import Statement, statements_of
from pumpcheck.rulebook.names import usual_spelling
from pumpcheck.support.errors import refuse

# Lines that are commented out are offered as empty fields.
NEW_PART = """
[[{table}]]
# name = "Up the hill"
# pipe_diameter = "100 mm"
# pipe_length = "50 m"
# pipe_material = "steel"
# fittings = ["2 x elbow 90"]
# end_height = "10 m"
"""


class ListEdit(BaseModel, extra="forbid"):
    list: Literal["suction_parts", "discharge_parts"]
    action: Literal["add", "remove", "up", "down"]
    number: int = 0  # of the entry, from 1


def with_list_edited(case: CaseText, edit: ListEdit) -> str:
    """Each entry moves with its comments. The rest of the text stays where it is."""
    blocks = _blocks(statements_of(case.text))
    texts = ["".join(it.text for it in block) for block in blocks]
    own = [at for at, block in enumerate(blocks) if _list_of(block[0], case) == edit.list]
    if len(own) != case.reader.lists.sizes.get(edit.list, 0):
        raise refuse("these parts are not written as [[…]] tables. Edit the file's text.")
    if edit.action == "add":
        header = ".".join(blocks[own[0]][0].table[:-1]) if own else edit.list.replace("_", ".")
        texts.insert(own[-1] + 1 if own else len(texts), NEW_PART.format(table=header))
        return "".join(texts)
    other = edit.number + {"up": -1, "down": 1}.get(edit.action, 0)
    if not (1 <= edit.number <= len(own) and 1 <= other <= len(own)):
        return case.text
    here, there = own[edit.number - 1], own[other - 1]
    texts[here], texts[there] = ("", "") if edit.action == "remove" else (texts[there], texts[here])
    return "".join(texts)


def _blocks(statements: list[Statement]) -> list[list[Statement]]:
    blocks: list[list[Statement]] = []
    for statement in statements:
        if statement.is_header or not blocks:
            blocks.append([])
        blocks[-1].append(statement)
    return blocks


def _list_of(header: Statement, case: CaseText) -> str:
    name = "_".join(header.table[:-1])
    return usual_spelling(case.rulebook, name) if header.starts_an_entry else ""
