from types import SimpleNamespace

import pytest

from pumpcheck.cli import run


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def cli(capfd):
    def cli(*arguments):
        code = run([str(argument) for argument in arguments])
        out, err = capfd.readouterr()
        assert "fault in pumpcheck" not in err
        return SimpleNamespace(code=code, out=out, err=err)

    return cli
