"""Pasting or dropping the maker's curve, or the readings of a test."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel
from starlette.responses import JSONResponse, Response

from pumpcheck.api.pasting import Answers, CurveSource
from pumpcheck.support.boundary import within
from pumpcheck.support.errors import InputError
from pumpcheck.web.handling import Call, render, route

PASTED = "The pasted cells"  # what a message calls them, in the place of a file's name
ERRORS_SHOWN = 5


class CurveQuestion(BaseModel):
    section: Literal["curve", "test"] = "curve"
    case: str = ""
    text: str | None = None
    upload: str = ""
    labels: dict[str, str] = {}  # of the section that is to be replaced
    answers: Answers | None = None


def curve(call: Call) -> Response:
    """The section, or else a table in which to confirm what is in doubt."""
    asked = call.posted(CurveQuestion, "about a curve")
    is_pasted = asked.text is not None
    path = call.path(PASTED if is_pasted else asked.upload)
    unsaved = {} if asked.text is None else {path: asked.text.encode(errors="replace")}
    with within(call.folder, unsaved):
        source = CurveSource(path, is_pasted, asked.section)
        return _answer(source, asked, call.path(asked.case or "new").parent)


def _answer(source: CurveSource, asked: CurveQuestion, case_folder: Path) -> Response:
    answers = asked.answers or source.first_answers(asked.labels)
    errors = []
    # The speed of an old curve must neither be lost, nor pass to a new one, unseen.
    if asked.answers or (source.is_certain and not asked.labels):
        try:
            return JSONResponse({"section": source.section(answers, case_folder)})
        except InputError as error:
            errors = [str(problem) for problem in error.problems[:ERRORS_SHOWN]]
    html = render("curve.html.j2", source=source, labels=answers.labels)
    return JSONResponse({"table": html, "errors": errors})


ROUTES = [route("POST", "/curve", curve)]
