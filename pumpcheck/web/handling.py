"""Running a handler: off the event loop, inside the folder, and with its errors as answers."""

import asyncio
import json
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import jinja2
from pydantic import BaseModel, ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from pumpcheck.render.templates import show
from pumpcheck.support.boundary import require_allowed, within
from pumpcheck.support.errors import InputError, refuse
from pumpcheck.support.files import MEGABYTE

MAX_BODY_MB = 4
Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True)
class Call:
    """A request, read whole."""

    folder: Path
    query: Mapping[str, str]
    body: bytes

    def path(self, name: str) -> Path:
        path = self.folder / name
        require_allowed(path)
        return path

    def file(self) -> Path:
        if not self.query.get("file"):
            raise refuse("the address names no file.")
        return self.path(self.query["file"])

    def number(self, key: str, default: int = 0) -> int:
        text = self.query.get(key, str(default))
        if not (text.isdecimal() and len(text) < 10):
            raise refuse(f"in the address, {key} must be a whole number.")
        return int(text)

    def posted(self, model: type[Model], what: str) -> Model:
        try:
            return model.model_validate(json.loads(self.body))
        except ValidationError:
            raise refuse(f"the request is not {what}. Load the page again.") from None
        except (ValueError, RecursionError):
            raise refuse("the request is not JSON. Load the page again.") from None


Handler = Callable[[Call], Response]


def route(method: str, url: str, handler: Handler, limit_mb: int = MAX_BODY_MB) -> Route:
    async def endpoint(request: Request) -> Response:
        try:
            if (body := await _body(request, limit_mb * MEGABYTE)) is None:
                return _errors(request, [f"this is larger than the limit of {limit_mb} MB."], 413)
            call = Call(request.app.state.folder, request.query_params, body)
            return await run_in_threadpool(_inside_the_folder, handler, call)
        except (asyncio.CancelledError, ClientDisconnect):  # by Ctrl+C, or by a closed tab
            return _errors(request, ["pumpcheck was stopped before it could answer."], 503)
        except InputError as error:
            return _errors(request, list(map(str, error.problems)), 400)
        except Exception as error:
            logging.getLogger("pumpcheck").exception("%s %s", method, url)
            fault = f"this is a fault in pumpcheck, not in your input: {error!r}"
            return _errors(request, [fault], 500)

    return Route(url, endpoint, methods=[method])


def _inside_the_folder(handler: Handler, call: Call) -> Response:
    with within(call.folder):
        return handler(call)


async def _body(request: Request, limit: int) -> bytes | None:
    if int(request.headers.get("content-length", 0)) > limit:
        return None
    body = bytearray()
    async for piece in request.stream():
        body += piece
        if len(body) > limit:
            return None
    return bytes(body)


def _errors(request: Request, errors: list[str], status: int) -> Response:
    if "text/html" in request.headers.get("accept", ""):
        return HTMLResponse(render("error.html.j2", errors=errors), status)
    return JSONResponse({"errors": errors}, status)


_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("pumpcheck.web"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters["show"] = lambda content: show(content, "page")


def render(template: str, **context: object) -> str:
    return _TEMPLATES.get_template(template).render(context)
