"""The first page: the folder's cases and tables."""

from starlette.responses import HTMLResponse, Response

from pumpcheck.web.handling import Call, render, route


def first_page(call: Call) -> Response:
    return HTMLResponse(render("page.html.j2"))


ROUTES = [route("GET", "/", first_page)]
