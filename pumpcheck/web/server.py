"""Serving one folder, on the loopback address alone."""

import socket
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.responses import FileResponse, Response
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from pumpcheck.api.folder import LARGEST_UPLOAD_MB
from pumpcheck.support.errors import refuse
from pumpcheck.support.files import data_path
from pumpcheck.web import case, files
from pumpcheck.web.guards import LOOPBACK, Access, Guarded
from pumpcheck.web.handling import route

# Not the system's own list: on some Windows machines, that makes a script plain text.
TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
PICTURES = data_path("reports") / "pictures.css"
PATIENCE = 2  # seconds for open requests, after Ctrl+C


class _OwnFiles(StaticFiles):
    def file_response(self, full_path: Any, *arguments: Any, **options: Any) -> Response:
        return FileResponse(full_path, media_type=TYPES.get(Path(full_path).suffix))


DRAFT_ACTIONS = (
    case.verdict,
    case.check,
    case.search,
    case.rewrite,
    case.save,
    case.sign,
    case.report,
)
ROUTES = [
    route("GET", "/", files.first_page),
    route("GET", "/verdict", files.verdict),
    route("POST", "/upload", files.upload, LARGEST_UPLOAD_MB),
    route("GET", "/report", files.report),
    route("GET", "/table", files.fleet_page),
    route("GET", "/table/row", files.row_page),
    route("GET", "/table/map", files.mapping_page),
    route("POST", "/table/map", files.save_mapping),
    route("GET", "/case", case.case_page),
    *(route("POST", f"/case/{it.__name__}", case.on_a_draft(it)) for it in DRAFT_ACTIONS),
    route("POST", "/notes", case.notes),
    route("POST", "/curve", case.curve),
    route("GET", "/pictures.css", lambda _: FileResponse(PICTURES, media_type=TYPES[".css"])),
    Mount("/static", _OwnFiles(directory=Path(__file__).with_name("static"))),
]


def application(folder: Path, access: Access) -> Guarded:
    app = Starlette(routes=ROUTES)
    app.state.folder = folder
    return Guarded(app, access)


def is_busy() -> bool:
    return any(it is not threading.main_thread() and not it.daemon for it in threading.enumerate())


def serve(folder: Path, port: int, announce: Callable[[str], None]) -> None:
    """Until it is interrupted. `announce` gets the address as soon as that takes requests."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError:
        raise refuse(f"port {port} is not free. Take any free one with --port 0.") from None

    class Server(uvicorn.Server):
        async def startup(self, sockets: list[socket.socket] | None = None) -> None:
            await super().startup(sockets)
            announce(access.address)  # only now would Ctrl+C stop it in good order

    with listener:
        access = Access(listener.getsockname()[1])
        config = uvicorn.Config(
            application(folder, access),
            log_level="critical",  # `handling` logs our own faults
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=PATIENCE,
        )
        threading.Thread(target=case.warm_up, daemon=True).start()
        Server(config).run([listener])
