"""The verdict beside the form, and the sketch of the installation."""

from starlette.responses import FileResponse, Response

from pumpcheck.files import shipped
from pumpcheck.output.formats.templates import prose
from pumpcheck.output.pictures.installation import installation
from pumpcheck.output.views.panel import panel_of
from pumpcheck.output.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.review.run import Run
from pumpcheck.web.handling import Call, render, route


def result_html(run: Run) -> str:
    return render("result.html.j2", panel=panel_of(run), prose=lambda text: prose(text, "html"))


def sketch_html(result: CaseResult, kind: str = "") -> str:
    """`kind` is that of a new case. It is drawn until the inputs tell another."""
    return render("sketch.html.j2", sketch=installation(result, system_for(result, None), kind))


def picture_styles(call: Call) -> Response:
    return FileResponse(shipped("reports") / "pictures.css")


ROUTES = [route("GET", "/pictures.css", picture_styles)]
