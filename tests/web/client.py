"""Asking a server that a test has started, with full control of the request."""

import http.client
import json
import os
import subprocess
import sys
from contextlib import closing, contextmanager
from types import SimpleNamespace
from urllib.parse import urlencode, urlsplit

from support import ROOT


def ask(served, path, body=None, headers=None, method=None, with_token=True, **query):
    address = urlsplit(served.address)
    target = f"{path}?{address.query if with_token else ''}&{urlencode(query)}"
    sent = json.dumps(body).encode() if isinstance(body, dict) else body
    with closing(http.client.HTTPConnection(address.netloc, timeout=100)) as connection:
        connection.request(
            method or ("GET" if body is None else "POST"), target, sent, headers or {}
        )
        answer = connection.getresponse()
        data = answer.read()
    return SimpleNamespace(
        status=answer.status,
        headers=answer.headers,
        data=data,
        text=data.decode(errors="replace"),
        json=lambda: json.loads(data),
    )


@contextmanager
def serving(folder, stderr=subprocess.PIPE, first=""):
    """`pumpcheck serve`, with its address read through a pipe. `first` is Python to run."""
    script = f"{first}\nimport runpy; runpy.run_module('pumpcheck', run_name='__main__')"
    command = [sys.executable, "-c", script, "serve", folder, "--port", "0", "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUNBUFFERED": ""}
    pipes = {"stdout": subprocess.PIPE, "stderr": stderr}
    with subprocess.Popen(command, text=True, env=environment, **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            origin = address.partition("/?")[0]
            yield SimpleNamespace(folder=folder, address=address, origin=origin, process=process)
        finally:
            process.kill()
