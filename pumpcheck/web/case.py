"""The case page. The browser holds the draft and posts it whole, so the server keeps nothing."""

from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlencode

from pydantic import BaseModel, ValidationError
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from pumpcheck.api.editing.drafts import Draft, Editor, new_draft, open_draft
from pumpcheck.api.editing.saving import ChangedError, digest_of
from pumpcheck.api.folder import is_a_table
from pumpcheck.support.errors import refuse
from pumpcheck.web.handling import Call, Handler, render, route
from pumpcheck.web.result import result_html, sketch_html, verdict_html


class Posted(BaseModel):
    """A draft, and whatever else one of the actions takes."""

    draft: Draft
    kind: str = ""
    query: str = ""
    new_name: str | None = None
    version: str = ""
    by: str = ""
    role: str = ""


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
        "result": result_html(review.run, review.form.kept if review.form else ()),
        "sketch": sketch_html(case, posted.kind) if case and not case.errors else None,
        "form": review.form and render("case-form.html.j2", form=review.form),
        "signatures": render("case-signatures.html.j2", signatures=case.signatures if case else ()),
        "whyNotSign": review.why_not_sign,
        "version": review.version,
        "isSaved": review.is_saved,
        "hasChangedOnDisk": review.has_changed_on_disk,
    }


def search(editor: Editor, posted: Posted) -> object:
    found = editor.search(posted.query)
    return [{"name": it.name, "title": it.title} for it in found]


def save(editor: Editor, posted: Posted) -> object:
    saved = editor.save(posted.new_name)
    return {"file": saved.file, "digest": saved.digest}


def sign(editor: Editor, posted: Posted) -> object:
    editor.sign(posted.version, posted.by, posted.role)
    return {}


def report(editor: Editor, posted: Posted) -> object:
    return {"name": f"{Path(posted.draft.file).stem}.html", "html": editor.report()}


def _on_a_draft(action: Callable[[Editor, Posted], object]) -> Handler:
    def handler(call: Call) -> Response:
        try:
            posted = Posted.model_validate_json(call.body)
        except ValidationError:
            raise refuse("the request is not one of this page's. Load the page again.") from None
        call.path(posted.draft.file)
        try:
            return JSONResponse(action(Editor(call.folder, posted.draft), posted))
        except ChangedError as error:
            return JSONResponse({"errors": [str(error)]}, 409)

    return handler


ROUTES = [
    route("GET", "/case", case_page),
    *(
        route("POST", f"/case/{action.__name__}", _on_a_draft(action))
        for action in (verdict, check, search, save, sign, report)
    ),
]
