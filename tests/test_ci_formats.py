import os
import shutil
import subprocess
import sys
import sysconfig

import junitparser
import pytest
from sarif_pydantic import Sarif
from support import HOSTILE, ROOT, SUMP, as_toml, without

import pumpcheck

FAILING = SUMP | {"suction_lift": "7 m", "name": f"{HOSTILE}\n::error::50%"}
NOT_PASSING = {
    "failing": FAILING,
    "undetermined": without(SUMP, "suction_loss"),
    "nothing decided": {"pump_type": "airlift"},
    "conflict": SUMP | {"npsh_available": "9 m"},
    "invalid": {"flow": "60"},
}


def junit_tests(result):
    suites = junitparser.JUnitXml.fromstring(result.render("junit").encode())
    return {test.name: test for suite in suites for test in suite}


def sarif_results(result):
    return Sarif.model_validate_json(result.render("sarif")).runs[0].results


@pytest.mark.parametrize("kind", [*NOT_PASSING, "unsigned"])
def test_what_does_not_pass_never_looks_like_a_success(write, kind):
    case = write("pump.toml", as_toml(NOT_PASSING.get(kind, SUMP)))
    result = pumpcheck.check(case, require_signoff=kind == "unsigned")
    assert any(not test.is_passed and not test.is_skipped for test in junit_tests(result).values())
    assert "error" in [found.level for found in sarif_results(result)]
    assert "::error " in result.render("github")


def test_an_undetermined_warning_is_no_success_either():
    result = pumpcheck.check(SUMP)
    tests = junit_tests(result)
    assert (tests["npsh"].is_passed, tests["suction-vapour"].is_skipped) == (True, True)
    assert [(it.rule_id, it.level) for it in sarif_results(result)] == [
        ("suction-vapour", "warning"),
        ("unchecked", "note"),  # the flow, as NPSH and its loss are stated
    ]


def test_each_points_to_the_line_that_matters_most(write, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    result = pumpcheck.check(write("my pumps/a,b.toml", as_toml(FAILING)))
    line = list(FAILING).index("suction_lift") + 1
    test = junit_tests(result)["npsh"]
    assert (test._elem.get("line"), test.classname.startswith(HOSTILE)) == (str(line), True)
    place = sarif_results(result)[0].locations[0].physical_location
    assert (place.artifact_location.uri, place.region.start_line) == ("my%20pumps/a%2Cb.toml", line)
    annotations = result.render("github").splitlines()
    assert annotations[0].startswith(f"::error file=my pumps/a%2Cb.toml,line={line},")
    assert all("file=" in it and "50%25" in it for it in annotations)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
def test_the_pre_commit_hook(write, tmp_path):
    # The hook's own environment borrows this one's libraries, so that it needs no network.
    environment = os.environ | {"PRE_COMMIT_HOME": str(tmp_path / "cache"), "PIP_NO_DEPS": "1"}
    environment |= {"PIP_NO_BUILD_ISOLATION": "0", "PYTHONPATH": sysconfig.get_path("purelib")}

    def run(*command, cwd):
        return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)

    source, user = tmp_path / "source", write("user/pumps/a.toml", as_toml(SUMP)).parent.parent
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".*venv", ".git", ".*cache", "tests")
    )
    for repository in (source, user):
        for command in ("init", "add -A", "-c user.name=t -c user.email=t@example.org commit -m t"):
            assert run("git", *command.split(), cwd=repository).returncode == 0
    revision = run("git", "rev-parse", "HEAD", cwd=source).stdout.strip()
    write(
        "user/.pre-commit-config.yaml",
        f"repos: [{{repo: '{source}', rev: '{revision}', hooks: [{{id: pumpcheck}}]}}]",
    )
    hook = (sys.executable, "-m", "pre_commit", "run", "--all-files")
    passed = run(*hook, cwd=user)
    assert (passed.returncode, "Passed" in passed.stdout) == (0, True), passed.stdout
    write("user/pumps/a.toml", as_toml(FAILING))
    failed = run(*hook, cwd=user)
    assert (failed.returncode, "suction-lift" in failed.stdout) == (1, True)
