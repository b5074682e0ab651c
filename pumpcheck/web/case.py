"""The case page. The browser holds the draft and posts it whole, so the server keeps nothing."""

import gc
from collections.abc import Callable, Collection
from pathlib import Path
from typing import Literal
from urllib.parse import urlencode

from pydantic import BaseModel, ValidationError
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from pumpcheck.api.calls import run_of
from pumpcheck.api.editing.additions import NewScenario
from pumpcheck.api.editing.drafts import Draft, Editor, new_draft, open_draft
from pumpcheck.api.editing.lists import ListEdit
from pumpcheck.api.editing.saving import ChangedError, digest_of
from pumpcheck.api.folder import is_a_table
from pumpcheck.api.notes import draft_from_upload
from pumpcheck.api.pasting import Answers, CurveSource
from pumpcheck.inputs.case import Waiver
from pumpcheck.inputs.names import Names
from pumpcheck.kinds.case.report.pictures.installation import installation
from pumpcheck.kinds.run import Run
from pumpcheck.output.page.panel import headline_of, panel_of
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.support.boundary import within
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.units.showing import SystemName
from pumpcheck.web.handling import Call, Handler, render

WARM_UP = {
    Names.flow: "50 m3/h",
    Names.head: "20 m",
    Names.suction_lift: "3 m",
    Names.suction_loss: "1 m",
}
PASTED = "The pasted cells"  # what a message calls them, in the place of a file's name
ERRORS_SHOWN = 5


def result_html(run: Run, sections: Collection[str] = (), system: SystemName | None = None) -> str:
    return render("result.html.j2", panel=panel_of(run, sections, system))


def verdict_html(run: Run) -> str:
    """The head of the panel alone. It needs no remedy, picture or break-even, and so is quick."""
    return render("verdict.html.j2", headline=headline_of(run))


def sketch_html(result: CaseResult, kind: str = "", system: SystemName | None = None) -> str:
    """`kind` is that of a new case. It is drawn until the inputs tell another."""
    return render("sketch.html.j2", sketch=installation(result, system_for(result, system), kind))


def warm_up() -> None:
    """Load the rules and the templates, so that the first keystroke does not wait for them."""
    result_html(run_of([WARM_UP]))
    # What is loaded now stays. Left to the collector, it would be searched in mid-answer.
    gc.freeze()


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
        case_folder = call.path(asked.case or "new").parent
        answers, errors = asked.answers or source.first_answers(asked.labels), []
        # The speed of an old curve must neither be lost, nor pass to a new one, unseen.
        if asked.answers or (source.is_certain and not asked.labels):
            try:
                return JSONResponse({"section": source.section(answers, case_folder)})
            except InputError as error:
                errors = [str(problem) for problem in error.problems[:ERRORS_SHOWN]]
    html = render("curve.html.j2", source=source, labels=answers.labels)
    return JSONResponse({"table": html, "errors": errors})


def notes(call: Call) -> Response:
    draft = draft_from_upload(call.folder, call.query.get("name") or "The pasted text", call.body)
    return JSONResponse({"text": draft.text})


class Posted(BaseModel):
    """A draft, and whatever else one of the actions takes."""

    draft: Draft
    kind: str = ""
    query: str = ""
    new_name: str | None = None
    version: str = ""
    by: str = ""
    role: str = ""
    list_edit: ListEdit | None = None
    scenario: NewScenario | None = None
    waiver: Waiver | None = None
    units: SystemName | None = None
    window: bool = False


def case_page(call: Call) -> Response:
    file, kind = call.query.get("file"), call.query.get("new", "")
    if file and "edit" not in call.query and is_a_table(call.path(file)):
        return RedirectResponse(f"/table?{urlencode({'file': file})}")
    draft = open_draft(call.folder, file) if file else new_draft(kind)
    # Another folder may be served at this address later, and must not get this one's drafts.
    folder_id = digest_of(bytes(call.folder.resolve()))[:16]
    opened = {"draft": draft.model_dump(), "kind": kind, "folder": folder_id}
    return HTMLResponse(render("case.html.j2", opened=opened, title=file or "New case"))


def verdict(editor: Editor, posted: Posted) -> object:
    run = editor.first_look()
    return {"verdict": run.verdict, "banner": verdict_html(run)}


def check(editor: Editor, posted: Posted) -> object:
    review = editor.review()
    case = next(iter(review.cases), None)
    return {
        "text": review.text,
        "verdict": review.run.verdict,
        "result": result_html(review.run, review.form.kept if review.form else (), posted.units),
        "sketch": sketch_html(case, posted.kind, posted.units)
        if case and not case.errors
        else None,
        "form": review.form and render("case-form.html.j2", form=review.form),
        "signatures": render("case-signatures.html.j2", signatures=case.signatures if case else ()),
        "whyNotSign": review.why_not_sign,
        "version": review.version,
        "isSaved": review.is_saved,
        "hasChangedOnDisk": review.has_changed_on_disk,
    }


def search(editor: Editor, posted: Posted) -> object:
    return [{"name": it.name, "title": it.title} for it in editor.search(posted.query)]


def rewrite(editor: Editor, posted: Posted) -> object:
    edit = posted.list_edit or posted.scenario or posted.waiver
    return {"text": editor.rewritten(edit)} if edit else {}


def save(editor: Editor, posted: Posted) -> object:
    return editor.save(posted.new_name).model_dump(include={"file", "digest"})


def sign(editor: Editor, posted: Posted) -> object:
    editor.sign(posted.version, posted.by, posted.role)
    return {}


def report(editor: Editor, posted: Posted) -> object:
    return {"name": f"{Path(posted.draft.file).stem}.html", "html": editor.report()}


def on_a_draft(action: Callable[[Editor, Posted], object]) -> Handler:
    def handler(call: Call) -> Response:
        try:
            posted = Posted.model_validate_json(call.body)
        except ValidationError:
            raise refuse("the request is not one of this page's. Load the page again.") from None
        call.path(posted.draft.file)
        try:
            editor = Editor(call.folder, posted.draft, posted.units, posted.window)
            return JSONResponse(action(editor, posted))
        except ChangedError as error:
            return JSONResponse({"errors": [str(error)]}, 409)

    return handler
