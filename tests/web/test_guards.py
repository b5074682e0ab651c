"""Who may ask, and how the server lives and ends."""

import asyncio
import errno
import json
import os
import signal
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from client import ask, serving
from support import EXAMPLES, ROOT

import pumpcheck
from pumpcheck.web import server
from pumpcheck.web.guards import Access

ROUTES = [it for it in server.application(Path(), Access(1)).app.routes if hasattr(it, "methods")]
STATIC = [f"/static/{it.name}" for it in (ROOT / "pumpcheck/web/static").iterdir()]
WRITES = [it.path for it in ROUTES if "POST" in it.methods]
TABLE = b"flow [m3/h]\n60\n"
posix_only = pytest.mark.skipif(os.name != "posix", reason="it needs named pipes and signals")


def test_every_address_needs_the_token(served):
    cookie = {"Cookie": f"pumpcheck-{urlsplit(served.address).port}=wrong"}
    for path in (*(it.path for it in ROUTES), *STATIC, "/static", "/nothing"):
        for method in ("GET", "HEAD", "POST", "OPTIONS"):
            for wrong in ({}, {"token": ""}, {"token": "é"}, {"headers": cookie}):
                answer = ask(served, path, method=method, with_token=False, **wrong)
                assert answer.status == 403, (method, path)
                assert "Set-Cookie" not in answer.headers


def test_the_token_becomes_a_cookie_that_no_script_or_other_site_gets(served):
    cookie, *flags = ask(served, "/").headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(flags)
    for path in STATIC:
        assert ask(served, path, headers={"Cookie": cookie}, with_token=False).status == 200


def test_other_host_names_are_refused(served):
    port = urlsplit(served.address).port
    for host in ("pumps.test", f"pumps.test:{port}", f"localhost.test:{port}", "127.0.0.1:1", ""):
        assert ask(served, "/", headers={"Host": host}).status == 403, host
    assert ask(served, "/", headers={"Host": f"localhost:{port}"}).status == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "http://pumps.test"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
        {"Sec-Fetch-Site": "same-site"},
    ],
)
def test_another_site_cannot_write(served, headers):
    for path in WRITES:
        assert ask(served, path, TABLE, headers, name="foreign.csv").status == 403, path
    assert not (served.folder / "foreign.csv").exists()


def test_it_listens_on_loopback_alone_with_a_new_token_each_time(monkeypatch, tmp_path):
    bound, addresses = [], []

    def run(self, sockets):
        bound.extend(it.getsockname() for it in sockets)
        # In a thread, as the browser of other tests may be running a loop in this one.
        with ThreadPoolExecutor() as pool:
            pool.submit(asyncio.run, self.startup(sockets)).result()

    async def startup(self, sockets):
        pass

    monkeypatch.setattr(server.uvicorn.Server, "startup", startup)
    monkeypatch.setattr(server.uvicorn, "Config", lambda *_, **__: None)
    monkeypatch.setattr(server.uvicorn.Server, "run", run)
    for _ in range(2):
        server.serve(tmp_path, 0, addresses.append)
    assert [host for host, _ in bound] == ["127.0.0.1"] * 2
    first, second = (it.partition("token=")[2] for it in addresses)
    assert first != second
    assert len(first) >= 32


def test_a_port_in_use_is_refused(tmp_path):
    taken = socket.create_server(("127.0.0.1", 0))
    with taken, pytest.raises(pumpcheck.InputError, match="--port 0"):
        server.serve(tmp_path, taken.getsockname()[1], print)


def test_every_answer_has_the_strict_policy(served):
    answers = [ask(served, it) for it in ("/", "/static/page.css", "/nothing", "/table")]
    for answer in (*answers, ask(served, "/", with_token=False)):
        policy = answer.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert answer.headers["X-Content-Type-Options"] == "nosniff"


def test_bad_requests_get_a_clear_error_and_the_server_goes_on(served):
    names = ("", ".", "absent.toml", "absent.csv", "nul\x00.csv", "x" * 5000 + ".toml")
    for route in ROUTES:
        body = b"[not json" if "POST" in route.methods else None
        for name in names:
            answer = ask(served, route.path, body, file=name, line="x", page="-1")
            assert answer.status in (200, 307, 400), (route.path, name[:20], answer.text[:200])
    assert ask(served, "/").status == 200


def test_a_fault_of_our_own_is_answered_and_the_server_goes_on(tmp_path):
    with serving(tmp_path, first="import pumpcheck.api.folder as it; it.standing = None") as served:
        answer = ask(served, "/verdict", file="any.toml")
        assert (answer.status, "a fault in pumpcheck" in answer.text) == (500, True)
        assert ask(served, "/").status == 200


def test_checks_side_by_side_give_the_answers_of_checks_in_turn(tmp_path):
    """On a new server, so that the threads also load the rules at the same time."""
    for path in EXAMPLES.glob("*.*"):
        (tmp_path / path.name).write_bytes(path.read_bytes())
    names = ["irrigation.toml", "cavitating.toml", "field-audit.toml", "register.csv"] * 3

    def findings(cases):
        return [(it["verdict"], it["checks"]) for it in cases]

    with serving(tmp_path) as served, ThreadPoolExecutor(len(names)) as pool:
        together = list(pool.map(lambda it: ask(served, "/report", file=it, format="json"), names))
    alone = {name: pumpcheck.check(tmp_path / name).render("json") for name in set(names)}
    for name, answer in zip(names, together, strict=True):
        assert findings(answer.json()["cases"]) == findings(json.loads(alone[name])["cases"])


def held_open(pipe):
    """Once the server reads this named pipe. Its check then lasts until the pipe is closed."""
    for _ in range(6000):
        try:
            return os.fdopen(os.open(pipe, os.O_WRONLY | os.O_NONBLOCK), "wb")
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            time.sleep(0.01)
    raise AssertionError("the server never read the file")


@posix_only
def test_a_long_check_holds_up_neither_the_page_nor_ctrl_c(tmp_path):
    os.mkfifo(tmp_path / "slow.toml")
    (tmp_path / "quick.toml").write_bytes((EXAMPLES / "irrigation.toml").read_bytes())
    with ThreadPoolExecutor() as pool, serving(tmp_path) as served:
        slow = pool.submit(ask, served, "/report", file="slow.toml")
        with held_open(tmp_path / "slow.toml"):
            assert ask(served, "/").status == 200
            assert ask(served, "/verdict", file="quick.toml").json()["verdict"] == "pass"
            assert not slow.done()
            served.process.send_signal(signal.SIGINT)
            assert served.process.wait(30) == 0
        assert served.process.stderr.read() == ""


@posix_only
def test_ctrl_c_ends_it_cleanly_even_at_once(tmp_path):
    with serving(tmp_path) as served:
        served.process.send_signal(signal.SIGINT)
        assert served.process.wait(30) == 0
        assert served.process.stderr.read() == ""
