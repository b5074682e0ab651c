import os
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support import ROOT


@pytest.fixture(scope="session")
def served(tmp_path_factory):
    """`pumpcheck serve`, started once. Each test works under file names of its own."""
    folder = tmp_path_factory.mktemp("served")
    command = [sys.executable, "-m", "pumpcheck", "serve", folder, "--port", "0", "--no-browser"]
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
        address = process.stdout.readline().strip()
        yield SimpleNamespace(folder=folder, address=address, origin=address.partition("/?")[0])
        process.terminate()
