import json
import os
import subprocess
import sys

import jsonschema
import pytest
from pytest import approx
from support import EXAMPLES, ROOT, SUMP, as_toml, run_process, without

from pumpcheck.support.documents import read_document

IRRIGATION = EXAMPLES / "irrigation.toml"


def test_the_worst_verdict_gives_the_exit_code(write, cli):
    cases = [
        (0, SUMP),
        (3, without(SUMP, "suction_loss")),
        (1, SUMP | {"suction_lift": "8 m"}),
        (2, {"flow": "60"}),
    ]
    files = []
    for code, case in cases:
        files.append(write(f"{code}.toml", as_toml(case)))
        done = cli("check", *files, "--format", "json")
        assert done.code == code
        assert len(json.loads(done.out)["cases"]) == len(files)
    assert "2.toml, line 1: flow needs its unit" in done.err


def test_each_output_takes_its_format_from_its_name(cli, tmp_path):
    starts = {"a.html": "<!DOCTYPE", "a.md": "# Canal", "a.json": '{"format": 1', "a.txt": "Canal"}
    assert cli("check", IRRIGATION, *(f"-o{tmp_path / name}" for name in starts)).code == 0
    for name, start in starts.items():
        assert (tmp_path / name).read_text("utf-8").lstrip().startswith(start)
    assert len(list(tmp_path.iterdir())) == len(starts)


def test_an_input_is_never_written_over(write, cli):
    case = write("case.json", json.dumps(SUMP))
    done = cli("check", case, "-o", case)
    assert (done.code, json.loads(case.read_text())) == (2, SUMP)
    assert "one of the inputs" in done.err


@pytest.mark.parametrize(
    "arguments",
    [
        ["check"],
        ["check", "absent.toml"],
        ["check", IRRIGATION, "--set", "flow"],
        ["check", IRRIGATION, "--pack", "sucton"],
        ["check", IRRIGATION, "-o", "report.docx"],
        ["check", IRRIGATION, "-o", IRRIGATION / "report.html"],
        ["check", IRRIGATION, "--template", "own.j2"],
        ["solve", "--for", "haed"],
        ["explain", IRRIGATION, "nothing"],
        ["explain", IRRIGATION, "blade-count"],
        ["rules", "show", "zebra"],
        ["init", IRRIGATION],
    ],
)
def test_a_wrong_command_line_is_invalid(cli, arguments):
    done = cli(*arguments)
    assert done.code == 2
    assert "error" in done.err.lower()


def test_solve_is_a_calculator(cli):
    values = ["--set", "flow=36 m3/h", "--set", "suction_velocity=1 m/s"]
    done = cli("solve", *values, "--format", "json")
    bore = json.loads(done.out)["cases"][0]["quantities"]["suction_pipe_diameter"]
    assert bore["value"] == approx((0.04 / 3.14159265) ** 0.5)
    missing = cli("solve", *values, "--for", "stage_head")
    assert (missing.code, "It needs head" in missing.out) == (3, True)


def test_explain_shows_a_tree_down_to_the_inputs(cli):
    tree = cli("explain", IRRIGATION, "npsh").out
    assert tree.startswith("npsh: pass")
    assert "altitude = 350 m  given" in tree
    assert "gravity = 9.807 m/s²  assumed" in tree
    assert cli("explain", IRRIGATION, "suction_lift").out.startswith("suction_lift = 2.5 m")
    assert cli("explain", IRRIGATION, "suction-lift").out.startswith("suction-lift: pass")


def test_a_new_case_is_incomplete_until_it_is_filled_in(cli, tmp_path):
    assert cli("init", tmp_path / "new.toml").code == 0
    assert cli("check", tmp_path / "new.toml").code == 3


def test_the_examples_meet_the_schema(cli):
    validator = jsonschema.Draft202012Validator(json.loads(cli("schema").out))
    for example in EXAMPLES.glob("*.toml"):
        validator.validate(read_document(example).data)
    assert not validator.is_valid({"suction": {"lift": 3}})


def test_a_console_that_is_not_utf8():
    done = run_process(
        "check", EXAMPLES / "cavitating.toml", env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stderr) == (1, b"")
    assert b"must be >= 0.5 m" in done.stdout
    assert b"\x1b" not in done.stdout


@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_colour_on_a_terminal(cli, monkeypatch, no_color, coloured):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("NO_COLOR", no_color)
    monkeypatch.setenv("TERM", "xterm")
    assert ("\x1b[32m" in cli("check", IRRIGATION, "--verbose").out) == coloured


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["--help"], {"sympy", "numpy", "pydantic", "rich"}),
        (["check", str(EXAMPLES / "cavitating.toml")], {"scipy", "pint", "polars", "CoolProp"}),
        (["check", str(EXAMPLES / "field-audit.toml")], {"scipy", "pint", "CoolProp"}),
    ],
)
def test_heavy_libraries_are_imported_only_where_needed(arguments, unwanted):
    script = f"import sys; from pumpcheck.cli import run; run({arguments}); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True, cwd=ROOT)
    unwanted = unwanted | {"starlette", "uvicorn"}
    assert unwanted.isdisjoint(done.stdout.decode().splitlines()[-1].split())


def test_the_wheel_writes_both_reports_outside_the_checkout(tmp_path):
    def python(*arguments, **options):
        return subprocess.run(
            [sys.executable, *arguments], check=True, capture_output=True, **options
        )

    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    site = tmp_path / "site"
    python(
        "-m", "pip", "install", "--no-deps", "--no-index", "--target", site, *tmp_path.glob("*.whl")
    )
    outside = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    rules = python(
        "-c", "from pumpcheck.support.files import data_path as p; print(p('rules'))", **outside
    )
    assert rules.stdout.decode().startswith(str(site))
    assert run_process("check", IRRIGATION, "-o", "a.html", "-o", "a.md", **outside).returncode == 0
    assert all("NPSH budget" in (tmp_path / name).read_text("utf-8") for name in ("a.html", "a.md"))
    assert (site / "pumpcheck" / "py.typed").exists()
    for checkout, installed in (
        ("pumpcheck/web/templates", "pumpcheck/web/templates"),
        ("pumpcheck/web/static", "pumpcheck/web/static"),
        ("reports/starters", "pumpcheck/data/reports/starters"),
    ):
        names = {it.name for it in (ROOT / checkout).iterdir()}
        assert {it.name for it in (site / installed).iterdir()} == names
