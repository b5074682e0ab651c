"""The verdict beside the form, and the sketch of the installation."""

import gc
from collections.abc import Collection

from pumpcheck.api.calls import run_of
from pumpcheck.inputs.case import Overrides
from pumpcheck.inputs.names import Names
from pumpcheck.kinds.case.report.pictures.installation import installation
from pumpcheck.kinds.run import Run
from pumpcheck.output.page.panel import headline_of, panel_of
from pumpcheck.render.wording.answer_units import system_for
from pumpcheck.review.model import CaseResult
from pumpcheck.review.verdicts import Policy
from pumpcheck.web.handling import render

WARM_UP = {
    Names.flow: "50 m3/h",
    Names.head: "20 m",
    Names.suction_lift: "3 m",
    Names.suction_loss: "1 m",
}


def result_html(run: Run, sections: Collection[str] = ()) -> str:
    return render("result.html.j2", panel=panel_of(run, sections))


def verdict_html(run: Run) -> str:
    """The head of the panel alone. It needs no remedy, picture or break-even, and so is quick."""
    return render("verdict.html.j2", headline=headline_of(run))


def sketch_html(result: CaseResult, kind: str = "") -> str:
    """`kind` is that of a new case. It is drawn until the inputs tell another."""
    return render("sketch.html.j2", sketch=installation(result, system_for(result, None), kind))


def warm_up() -> None:
    """Load the rules and the templates, so that the first keystroke does not wait for them."""
    run = run_of([WARM_UP], Overrides(), Policy())
    result_html(run)
    # What is loaded now stays. Left to the collector, it would be searched in mid-answer.
    gc.freeze()
