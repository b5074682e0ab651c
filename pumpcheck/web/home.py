"""The first page: the folder's cases and tables, and what comes into it or goes out."""

from urllib.parse import quote

from starlette.responses import FileResponse, HTMLResponse, JSONResponse, Response

from pumpcheck.api import folder
from pumpcheck.api.starting import KINDS
from pumpcheck.output.writing import as_file
from pumpcheck.render.wording.phrases import skipped_phrases
from pumpcheck.support.errors import listed, quoted, refuse
from pumpcheck.support.files import data_path
from pumpcheck.web.handling import Call, render, route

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
    return Response(as_file(run, format), headers=headers, media_type=DOWNLOADS[format])


ROUTES = [
    route("GET", "/", first_page),
    route("GET", "/verdict", verdict),
    route("POST", "/upload", upload, folder.LARGEST_UPLOAD_MB),
    route("GET", "/report", report),
    route("GET", "/pictures.css", lambda _: FileResponse(data_path("reports") / "pictures.css")),
]
