"""Outputs under awkward conditions: streams, files, templates, and several tables in one."""

import os
import stat
import subprocess
import sys
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import polars as pl
import pytest
from support import SUMP, as_toml

import pumpcheck
from pumpcheck.support.files import replacing

posix = pytest.mark.skipif(os.name != "posix", reason="modes, links and a shell are needed")
FAILING = {"tag": ["P-2"], "npsh_available [m]": [2.0], "npsh_required [m]": [3.0]}


@pytest.fixture
def case(write):
    return write("a.toml", as_toml(SUMP))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no full device")
@pytest.mark.parametrize(
    ("tail", "code"),
    [
        ("2>&-", 0),
        ("--set flow=60 2>&-", 2),
        ("--set flow=60 2>/dev/full", 2),
        (">&- 2>&-", 0),
        (">/dev/full 2>&1", 2),
    ],
)
def test_a_closed_or_full_stream_costs_neither_the_code_nor_the_files(case, tail, code):
    command = f'"{sys.executable}" -m pumpcheck check a.toml -o out.json {tail}'
    assert subprocess.run(command, shell=True, cwd=case.parent, check=False).returncode == code
    assert '"verdict"' in case.with_name("out.json").read_text()


@posix
@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize("name", ["out.json", "out.parquet"])
def test_a_replaced_file_keeps_its_mode(write, name, mode):
    path = write(name, "old")
    path.chmod(mode)
    pumpcheck.check(SUMP).write(path)
    assert (stat.S_IMODE(path.stat().st_mode), path.read_bytes() != b"old") == (mode, True)


@posix
def test_a_private_file_is_private_while_it_is_written_and_a_new_one_is_ordinary(write, tmp_path):
    ordinary, private = write("ordinary", ""), write("private", "")
    private.chmod(0o600)
    with replacing(private) as scratch:
        assert stat.S_IMODE(scratch.stat().st_mode) == 0o600
    pumpcheck.check(SUMP).write(tmp_path / "new.json")
    assert (tmp_path / "new.json").stat().st_mode == ordinary.stat().st_mode


@posix
@pytest.mark.parametrize("name", ["loop.json", "loop.json/a.json", "x" * 300 + ".json"])
def test_an_impossible_path_is_a_plain_error_and_costs_no_other_file(case, cli, tmp_path, name):
    (tmp_path / "loop.json").symlink_to("loop.json")
    ran = cli("check", case, "-o", tmp_path / name, "-o", tmp_path / "other.json")
    assert (ran.code, "cannot be written" in ran.err) == (2, True)
    assert (tmp_path / "other.json").exists()
    assert "cannot be read" in cli("check", tmp_path / name, "--format", "sarif").err


@posix
def test_names_of_250_characters(write, cli):
    case = write("x" * 245 + ".toml", as_toml(SUMP))
    assert cli("check", case, "-o", case.with_suffix(".json")).code == 0
    assert case.with_suffix(".json").exists()
    assert "name too long" in cli("init", case.with_stem("x" * 300)).err


@posix
@pytest.mark.parametrize("name", [".env", "keys.txt", "a.toml", ".git/x.html", "link.j2"])
def test_a_template_includes_only_templates(write, case, cli, name):
    secret = write(".env", "SECRET")
    case.with_name("link.j2").symlink_to(secret)
    for other in ("keys.txt", ".git/x.html"):
        write(other, "SECRET")
    template = write("t.md.j2", f'{{% include "{name}" ignore missing %}}')
    ran = cli("check", case, "--format", "markdown", "--template", template)
    assert (ran.code, ran.out, "line 1" in ran.err, "is no template" in ran.err) == (
        2,
        "",
        True,
        True,
    )


def test_a_template_includes_its_parts(write):
    write("parts/logo.svg", "<svg/>")
    write("base.html", '{% include "parts/logo.svg" %}{% block a %}{% endblock %}')
    template = write("t.j2", '{% extends "base.html" %}{% block a %}{{ verdict }}{% endblock %}')
    assert pumpcheck.check(SUMP).render("html", template=template) == "<svg/>pass"


@pytest.mark.parametrize(
    "text",
    [
        '{% extends "part.md" %}',
        '{% import "part.md" as part %}',
        '{% include "between.j2" %}',
        '{% if verdict == "fail" %}{% include "part.md" %}{% endif %}',
        '{% include "part" ~ ".md" %}',
    ],
)
def test_no_output_overwrites_a_template(write, case, cli, text):
    part, template = write("part.md", "mine"), write("t.html.j2", text)
    write("between.j2", '{% include "part.md" %}')
    ran = cli("check", case, "--template", template, "-o", part, "-o", case.with_suffix(".html"))
    assert (ran.code, "one of the inputs" in ran.err) == (2, True)
    with pytest.raises(pumpcheck.InputError, match="one of the inputs"):
        pumpcheck.check(SUMP).write(part, template=template)
    assert part.read_text() == "mine"


def joined(tmp_path, *columns):
    paths = [tmp_path / f"{position}.parquet" for position in range(len(columns))]
    for path, own in zip(paths, columns, strict=True):
        pl.DataFrame(FAILING | own).write_parquet(path)
    result = pumpcheck.check(*paths, SUMP)
    for suffix in ("csv", "xlsx", "parquet"):
        result.write(tmp_path / f"out.{suffix}")
    return pl.read_parquet(tmp_path / "out.parquet")


def test_an_owners_verdict_stays_apart_from_ours_in_every_table(tmp_path):
    frame = joined(tmp_path, {}, {"verdict": ["pass"], "errors": ["none"]}, {"Source": ["well"]})
    assert frame["verdict"].to_list() == [None, "pass", None, None]
    assert frame["verdict (2)"].to_list() == ["fail", "fail", "fail", "pass"]
    assert (frame.columns[-1], frame["errors (2)"].null_count()) == ("errors (2)", 4)
    assert frame["source (2)"].to_list() == ["0", "1", "2", ""]


@pytest.mark.parametrize("others", [[], [SUMP]])
def test_a_header_is_no_pattern_in_any_table_of_results(write, tmp_path, others):
    table = write("r.csv", "tag,*,^a$,npsh_required [m]\nP,=x,y,3\n")
    result = pumpcheck.check(table, *others)
    header, row = result.render("csv").splitlines()[:2]
    assert (header[:10], row[:8]) == ("tag,*,^a$,", "P,'=x,y,")
    for name in ("out.xlsx", "out.parquet"):
        result.write(tmp_path / name)
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [it[:3] for it in sheet.values][:2] == [("tag", "*", "^a$"), ("P", "=x", "y")]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        (date(2019, 4, 2), 1998, ["2019-04-02", "1998"]),
        (date(2019, 4, 2), 1.5, ["2019-04-02", "1.5"]),
        (True, 7, ["true", "7"]),
        ([1, 2], timedelta(hours=1), ["[1, 2]", "1:00:00"]),
        (2**53 + 1, 0.5, ["9007199254740993", "0.5"]),
        (2, 0.5, [2, 0.5]),
        (date(2019, 4, 2), None, [date(2019, 4, 2), None]),
    ],
)
def test_clashing_types_fall_back_to_text(tmp_path, first, second, expected):
    frame = joined(tmp_path, {"Installed": [first]}, {"Installed": [second]})
    assert frame["Installed"].to_list() == [*expected, None]
