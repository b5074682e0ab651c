"""Serving one folder, on the loopback address alone."""

import socket
import threading
from collections.abc import Callable
from pathlib import Path

import uvicorn
from starlette.applications import Starlette
from starlette.routing import Mount
from starlette.staticfiles import StaticFiles

from pumpcheck.support.errors import refuse
from pumpcheck.web import case, curve, home, result, table
from pumpcheck.web.guards import LOOPBACK, Access, Guarded

PATIENCE = 2  # seconds for open requests, after Ctrl+C


def application(folder: Path, access: Access) -> Guarded:
    static = Mount("/static", StaticFiles(directory=Path(__file__).with_name("static")))
    app = Starlette(routes=[*home.ROUTES, *table.ROUTES, *case.ROUTES, *curve.ROUTES, static])
    app.state.folder = folder
    return Guarded(app, access)


def is_busy() -> bool:
    return any(it is not threading.main_thread() and not it.daemon for it in threading.enumerate())


class _Announcing(uvicorn.Server):
    """It gives its address only once Ctrl+C would stop it in good order."""

    def __init__(self, config: uvicorn.Config, announce: Callable[[], None]) -> None:
        super().__init__(config)
        self.announce = announce

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        await super().startup(sockets)
        self.announce()


def serve(folder: Path, port: int, announce: Callable[[str], None]) -> None:
    """Until it is interrupted. `announce` gets the address as soon as that takes requests."""
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError:
        raise refuse(f"port {port} is not free. Take any free one with --port 0.") from None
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
        threading.Thread(target=result.warm_up, daemon=True).start()
        _Announcing(config, lambda: announce(access.address)).run([listener])
