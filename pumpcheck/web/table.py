"""A table of pumps: confirming its columns, its result, and any one row."""

from starlette.responses import HTMLResponse, JSONResponse, Response

from pumpcheck.api import folder
from pumpcheck.api.drafting import DraftSource
from pumpcheck.api.mapping import Confirmed, Register
from pumpcheck.render.wording.phrases import MARKS
from pumpcheck.support.documents import SUFFIXES
from pumpcheck.support.errors import InputError
from pumpcheck.web.handling import Call, render, route
from pumpcheck.web.result import result_html


def fleet_page(call: Call) -> Response:
    path = call.file()
    run = folder.checked(path)
    (report,) = run.reports()
    rows = report.rows_page(call.query, call.number("scenario"), call.number("page", 1))
    if not rows:
        errors = run.errors or [f"{path}: this is one case, and has no rows."]
        context = {"file": path.as_posix(), "is_case": path.suffix.lower() in SUFFIXES}
        return HTMLResponse(render("table_unread.html.j2", **context, errors=errors))
    return HTMLResponse(render("table.html.j2", file=path.as_posix(), marks=MARKS, **rows))


def row_page(call: Call) -> Response:
    path, line = call.file(), call.number("line")
    run = folder.checked_row(path, line)
    context = {"file": path.as_posix(), "line": line, "name": next(run.cases()).name}
    return HTMLResponse(render("table_row.html.j2", **context, result=result_html(run)))


def mapping_page(call: Call) -> Response:
    register = _register(call)
    digest, view, sheets, errors = register.digest(), None, [], []
    try:
        sheets = [] if register.path else register.sheets()
        view = register.view()
    except InputError as error:
        errors = list(map(str, error.problems))
    page = render(
        "mapping.html.j2",
        file=call.file().as_posix(),
        source=register.source,
        is_log=register.is_log,
        is_new=register.path is None,
        sheets=sheets,
        rule_files=[] if register.path else folder.rule_files(call.folder),
        view=view,
        errors=errors,
        digest=digest,
    )
    return HTMLResponse(page)


def save_mapping(call: Call) -> Response:
    confirmed = call.posted(Confirmed, "a mapping of columns")
    return JSONResponse({"file": _register(call).save(call.folder, confirmed).as_posix()})


def _register(call: Call) -> Register:
    query = call.query
    rules = [call.path(query["rules"])] if query.get("rules") else []
    sheet, encoding = query.get("sheet") or None, query.get("encoding") or None
    is_log = {"log": True, "table": False}.get(query.get("as", ""))
    return Register.at(DraftSource(call.file(), sheet, encoding, rules), is_log)


ROUTES = [
    route("GET", "/table", fleet_page),
    route("GET", "/table/row", row_page),
    route("GET", "/table/map", mapping_page),
    route("POST", "/table/map", save_mapping),
]
