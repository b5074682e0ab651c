"""The pages of the folder's files: their list, what comes in or goes out, and a table's rows."""

from io import BytesIO
from urllib.parse import quote

from starlette.responses import HTMLResponse, JSONResponse, Response

from pumpcheck.api import folder
from pumpcheck.api.drafting import DraftSource
from pumpcheck.api.mapping import Confirmed, Register
from pumpcheck.api.starting import KINDS
from pumpcheck.output.writing import Style, write_stream
from pumpcheck.render.wording.phrases import MARKS, skipped_phrases
from pumpcheck.support.documents import SUFFIXES
from pumpcheck.support.errors import InputError, listed, quoted, refuse
from pumpcheck.web.case import result_html
from pumpcheck.web.handling import Call, render

DOWNLOADS = {
    "html": "text/html",
    "csv": "text/csv",
    "json": "application/json",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def first_page(call: Call) -> Response:
    items, skipped = folder.listing(call.folder)
    page = render(
        "home.html.j2",
        folder=call.folder.resolve().name,
        items=items,
        skipped=skipped_phrases(skipped),
        skipped_count=len(skipped),
        kinds=KINDS,
        suffixes=folder.INPUT_SUFFIXES,
    )
    return HTMLResponse(page.encode(errors="replace"))  # a file's name may be any bytes


def verdict(call: Call) -> Response:
    return JSONResponse(folder.standing(call.file()))


def upload(call: Call) -> Response:
    path = folder.store(call.folder, call.query.get("name", ""), call.body)
    return JSONResponse({"file": path.name})


def report(call: Call) -> Response:
    path, format = call.file(), call.query.get("format", "html")
    if format not in DOWNLOADS:
        raise refuse(f"there is no format {quoted(format)} here. Take {listed(DOWNLOADS, 'or')}.")
    if "line" in call.query:
        line = call.number("line")
        run, name = folder.checked_row(path, line), f"{path.stem}-row-{line}"
    else:
        run, name = folder.checked(path, call.query.get("row")), path.stem
    saved_as = f"{name}-{'report' if format == 'html' else 'result'}.{format}"
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(saved_as)}"}
    write_stream(run, format, content := BytesIO(), Style())
    return Response(content.getvalue(), headers=headers, media_type=DOWNLOADS[format])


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
