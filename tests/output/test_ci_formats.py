import json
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
from pumpcheck.kinds.fleet.report import suites
from pumpcheck.output.formats import ci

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
    assert result.render("summary").splitlines()[0].endswith(result.verdict)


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


def register(write, *rows):
    header = "tag,npsh_available [m],npsh_required [m],head [m],suction_lift [m]\n"
    return write("r.csv", header + "".join(f"{row},5,0\n" for row in rows))


def sarif_run(result):
    return json.loads(result.render("sarif"))["runs"][0]


def test_no_junit_test_hides_another(write):
    cases = [write(f"{folder}/p.toml", as_toml(SUMP)) for folder in "ab"]
    table = register(write, "P-1,9,3", "P-1,2,3", "P-1 (2),x,y")
    result = pumpcheck.check(*cases, *cases, table, table, SUMP, SUMP, SUMP)
    suites = list(junitparser.JUnitXml.fromstring(result.render("junit").encode()))
    tests = [(test.classname, test.name) for suite in suites for test in suite]
    assert len(set(tests)) == len(tests)
    assert [suite.name for suite in suites[:2]] == ["p", f"p ({cases[1]})"]


@pytest.mark.parametrize("packs", [None, ["nonsense"]])
@pytest.mark.parametrize("has_file", [True, False])
def test_sarif_has_all_that_github_requires(write, monkeypatch, tmp_path, has_file, packs):
    monkeypatch.chdir(tmp_path)
    waiver = '[[waivers]]\ncheck = "npsh"\nreason = "tested"\napproved_by = "Ann"'
    inputs = [write("a.toml", as_toml(FAILING) + waiver)] if has_file else []
    result = pumpcheck.check(*inputs, values={} if has_file else FAILING, packs=packs)
    run = sarif_run(result)
    for rule in run["tool"]["driver"]["rules"]:
        assert all(rule[key]["text"] for key in ("help", "shortDescription", "fullDescription"))
    assert run["results"]
    for found in run["results"]:
        place = found["locations"][0]["physicalLocation"]
        assert place["artifactLocation"]["uri"] == ("a.toml" if has_file else ".")
        assert place["region"].keys() == {"startLine", "startColumn", "endLine", "endColumn"}
        assert found["partialFingerprints"]["primaryLocationLineHash"]
        assert bool(found["suppressions"]) == (found["properties"]["status"] == "waived")
    assert "file=--" not in result.render("github")


def test_a_sarif_alert_keeps_its_own_fingerprint_through_an_edit(write):
    def fingerprints(*rows):
        results = sarif_run(pumpcheck.check(register(write, *rows)))["results"]
        return [it["partialFingerprints"]["primaryLocationLineHash"] for it in results]

    before = fingerprints("P-1,2,3", "P-1,1,3")
    assert len(set(before)) == len(before) > 1
    assert set(before) < set(fingerprints("P-0,1,3", "P-1,2.5,3", "P-1,1,3"))


def test_a_name_is_neither_a_placeholder_nor_a_link_in_sarif():
    (first, *_) = sarif_results(pumpcheck.check(FAILING | {"name": r"{0} \[x](y)"}))
    assert first.message.text.startswith(r"{{0}} \\\[x\](y)")


def test_too_long_a_sarif_log_keeps_its_errors(write, monkeypatch):
    monkeypatch.setattr(ci, "MAX_RESULTS", 2)
    run = sarif_run(pumpcheck.check(SUMP, SUMP, register(write, "P-1,2,3")))
    assert [it["level"] for it in run["results"]] == ["error", "warning"]
    assert "only the 2" in run["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"]


def test_the_summary_puts_the_worst_first_and_text_stays_text(write):
    table = register(write, *(f"P-{n},9,3" for n in range(500)), "P-bad,2,3")
    text = pumpcheck.check(without(SUMP, "suction_loss"), table, FAILING).render("summary")
    assert "503 cases: 2 fail, 1 incomplete, 500 pass." in text
    assert text.index("P-bad") < text.index("| ? incomplete")
    assert ("| npsh | 2 | 0 | 1 | 0 | 0 |" in text, "pump_type (503)" in text) == (True, True)
    assert r"\<script\>alert(1)\</script\> \| \*x\*" in text


def test_the_summary_is_small_for_any_run(write, tmp_path):
    register(write, *(f"{'𝐏' * 900}{n},{'𝐱' * 900},{'𝐲' * 900}" for n in range(300)))
    for n in range(300):
        write(f"{'*' * 200}{n}.pdf", "")
    text = pumpcheck.check(tmp_path).render("summary")
    assert len(text.encode()) < 100_000
    assert f"And {300 - text.count('| ✗ invalid')} more." in text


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
    hook = (sys.executable, "-m", "pre_commit", "run")  # nothing is staged, and still it runs
    passed = run(*hook, cwd=user)
    assert (passed.returncode, "Passed" in passed.stdout) == (0, True), passed.stdout
    write("user/pumps/a.toml", as_toml(FAILING))
    run("git", "add", "-A", cwd=user)
    failed = run(*hook, cwd=user)
    assert (failed.returncode, "suction-lift" in failed.stdout) == (1, True)


@pytest.mark.parametrize("strict", [False, True])
def test_a_large_fleet_gets_the_outcomes_of_a_small_one(write, monkeypatch, strict):
    rows = [
        f"P-{lift},{liquid},60,18,{lift},{loss},2.8,1450"
        for lift in (2, 4.8, 7, "x")
        for loss in (0.5, "")
        for liquid in ("", "slurry")
    ]
    header = "tag,liquid,flow [m3/h],head [m],suction_lift [m],suction_loss [m],npshr [m],rpm"
    result = pumpcheck.check(write("in.csv", "\n".join([header, *rows])), strict=strict)

    def outcomes():
        read = junitparser.JUnitXml.fromstring(result.render("junit").encode())
        return [
            (suite.name, {test.name: list(map(type, test.result)) for test in suite})
            for suite in read
        ]

    in_full = outcomes()
    monkeypatch.setattr(suites, "LARGE_FLEET", 5)
    monkeypatch.setattr(suites, "WORST_IN_FULL", 1)
    assert outcomes() == in_full
    assert "P-7: suction-lift: fail. The margin is -2 m." in result.render("github")
