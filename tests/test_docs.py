"""Everything that the README and the manual show is run here."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support import EXAMPLES, ROOT, SUMP, as_toml

import pumpcheck
from pumpcheck.cli.serve import serve
from pumpcheck.rulebook.load import load_rulebook
from pumpcheck.rulebook.parse import ARITY
from pumpcheck.rulebook.schema import Spec

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
MAIN_JOB, TEST_COMMAND = re.findall(r"^python3 -m venv .*", PAGES[0].read_text("utf-8"), re.M)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [it for it in PAGES if blocks(it, language)], ids=lambda it: it.name
    )


@pytest.fixture
def in_a_clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("sh")
def test_commands(page, cli, in_a_clone):
    steps = re.findall(r"^```(?:sh|diff)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)
    for line in "".join(steps).splitlines():
        if line[0] in "-+":  # the tutorial's edit
            case = Path("p-101.toml")
            edited = re.sub(r'motor_rating = ".*?"', line[1:], case.read_text("utf-8"))
            case.write_text(edited, "utf-8")
            continue
        if line == TEST_COMMAND:
            continue  # it is running now
        program, *arguments = shlex.split(line.split("&&")[-1], comments=True)
        expected = int(code[1]) if (code := re.search(r"#.*exit (\d)", line)) else 0
        if program == "python":
            script = [sys.executable, ROOT / arguments[0], "--quick"]
            done = subprocess.run(script, capture_output=True, encoding="utf-8")
            assert done.returncode == expected, done.stderr
            if page.name == "validation.md":
                assert all(table in page.read_text("utf-8") for table in done.stdout.split("\n\n"))
            continue
        assert program.endswith("pumpcheck"), line
        if arguments[0] == "serve":
            # It would run until it is stopped. tests/web does that; here its arguments must parse.
            serve.make_context("serve", arguments[1:])
        elif ">" in arguments:
            written = (ROOT / arguments[-1]).read_text("utf-8")
            assert cli(*arguments[:-2]).out == written, f"out of date. Run: {line}"
        else:
            assert cli(*arguments).code == expected, line


@pytest.mark.skipif(not os.environ.get("CI"), reason="it downloads every dependency; CI runs it")
def test_the_main_job_from_nothing(tmp_path):
    shutil.copytree(
        ROOT, tmp_path / "clone", ignore=shutil.ignore_patterns(".*venv", ".*cache", ".git")
    )
    done = subprocess.run(
        MAIN_JOB, shell=True, cwd=tmp_path / "clone", capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.strip().endswith(blocks(PAGES[0], "text")[0].strip())
    assert "NPSH budget" in (tmp_path / "clone" / "report.html").read_text("utf-8")


def test_the_readme_shows_what_its_commands_print(cli, in_a_clone):
    printed = [cli("check", f"examples/{it}.toml").out for it in ("irrigation", "cavitating")]
    assert printed == blocks(PAGES[0], "text")


def test_ci_runs_the_readmes_test_command():
    assert TEST_COMMAND in (ROOT / ".ci" / "run").read_text()


@pages_with("toml")
def test_case_and_rule_files(page, write, in_a_clone):
    for text in blocks(page, "toml"):
        if "[packs." in text:
            assert text == (EXAMPLES / "company" / "acme-rules.toml").read_text("utf-8")
        elif "[points." in text:
            assert pumpcheck.check(SUMP, rules=write("shown.toml", text)).verdict == "pass"
        else:
            assert pumpcheck.check(write("shown.toml", text)).verdict != "invalid", text


def test_the_python_example_and_the_template(write, in_a_clone, capsys):
    page = ROOT / "docs" / "python.md"
    for code in blocks(page, "python"):
        exec(code, {})
    printed = capsys.readouterr().out
    assert "P-202" in printed
    assert printed.splitlines()[-1] == code.rpartition("# ")[2].strip()
    letterhead, first_page = (
        pumpcheck.check(SUMP).render("html", template=write("own.html.j2", text))
        for text in blocks(ROOT / "docs" / "templates.md", "jinja")
    )
    assert "1 case(s): pass" in letterhead
    assert "Duty" in first_page
    assert "Appendix" not in first_page


@pytest.mark.parametrize(("lift", "code"), [("3 m", 0), ("8 m", 1)])
def test_the_ci_jobs(write, cli, in_a_clone, tmp_path, lift, code):
    github, gitlab, hooks = map(yaml.safe_load, blocks(ROOT / "docs" / "ci.md", "yaml"))
    lines = [step.get("run", "") for step in github["jobs"]["pumps"]["steps"]] + gitlab["pumps"][
        "script"
    ]
    commands = [
        line.partition(">>")[0].split()[1:] for line in lines if line.startswith("pumpcheck")
    ]
    commands.append(["check", *hooks["repos"][0]["hooks"][0]["args"]])
    write("pumps/a.toml", as_toml(SUMP | {"suction_lift": lift}))
    assert [cli(*command).code for command in commands] == [code] * 4
    assert sorted(it.suffix for it in tmp_path.glob("pumps.*")) == [
        ".html",
        ".sarif",
        ".xml",
    ]


def test_every_key_of_the_rule_language_is_documented():
    shown = " ".join(
        re.findall(r"`([^`\n]+)`", (ROOT / "docs/writing-rules.md").read_text("utf-8"))
    )
    keys = {key for spec in Spec.__subclasses__() for key in spec.model_fields} | ARITY.keys()
    assert keys - set(re.findall(r"\w+", shown)) == set()


def test_every_built_in_check_has_its_requirement_in_words():
    assert [id for id, it in load_rulebook().checks.items() if not it.in_words] == []


def test_the_index_leads_to_every_page():
    index = (ROOT / "docs" / "index.md").read_text("utf-8")
    assert [it.name for it in PAGES[2:] if f"({it.name})" not in index] == ["index.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
