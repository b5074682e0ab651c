import json

import pytest
from support import SUMP, as_toml, checked

CASE = """rules = ["own.toml"]
flow = "60 m3/h"
suction_lift = "3 m"
suction_loss = "0.6 m"
limit_suction_lift = "4 m"
curve_file = "curve.csv"
[scenarios.summer]
temperature = "30 degC"
"""
REFORMATTED = """# Looked over again.
"Curve file" = "curve.csv"
Flow = "1000 L/min"
rules = ["own.toml"]
scenarios = { summer = { temperature = "86 degF" } }
[limit]
suction_lift = "400 cm"
[suction]
loss = "600 mm"
lift = "3000 mm"
"""
CURVE = "flow [m3/h],head [m],NPSHr [m]\n0,24,2\n60,18,2.8\n90,12,4\n"
RULES = """[checks.own]
title = "Own"
require = "head < '50 m'"
why = "Why not."
source = "Ours"
packs = ["suction"]
passes = { head = "1 m" }
fails = { head = "60 m" }
"""


@pytest.fixture
def signed(write, cli):
    write("curve.csv", CURVE)
    write("own.toml", RULES)
    case = write("pump.toml", CASE)
    assert cli("sign", case, "--by", "Lead engineer", "--role", "Reviewer").code == 0
    return case


def test_reformatting_leaves_a_signature_valid(signed, write, cli):
    write("pump.toml", REFORMATTED)
    write("curve.csv", "Q [L/min];H [m];NPSHr [m]\n1500;12;4\n1000;18;2,8\n0;24;2\n")
    write(
        "own.toml",
        "# A comment.\n" + RULES.replace("Why not", "Because").replace("50 m", "5000 cm"),
    )
    done = cli("check", signed, "--require-signoff")
    assert (done.code, "Signed: Lead engineer (Reviewer)" in done.out) == (0, True)


@pytest.mark.parametrize(
    ("file", "old", "new", "change"),
    [
        ("pump.toml", '"3 m"', '"2.9 m"', "input suction_lift changed from 3.0 to 2.9"),
        ("pump.toml", '"4 m"', '"4.5 m"', "input limit_suction_lift changed"),
        ("pump.toml", '"3 m"', '"3 ± 0.1 m"', "uncertainty of suction_lift was added"),
        ("pump.toml", "30 degC", "31 degC", "input temperature in scenario summer changed"),
        ("pump.toml", "flow =", 'severity.npsh = "warning"\nflow =', "severity of npsh changed"),
        (
            "pump.toml",
            "flow =",
            'waivers = [{ check = "npsh", reason = "x", approved_by = "y" }]\nflow =',
            "waiver",
        ),
        ("curve.csv", "90,12", "90,13", "input curve.head changed"),
        ("own.toml", "50 m", "55 m", "check own changed"),
        (
            "pump.signoff.json",
            '"input suction_loss": 0.6',
            '"input suction_loss": 0.7',
            "was edited",
        ),
    ],
)
def test_a_real_change_makes_it_stale_and_is_named(signed, cli, file, old, new, change):
    path = signed.with_name(file)
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    assert cli("check", signed).code == 0
    done = cli("check", signed, "--require-signoff", "--format", "html")
    assert (done.code, change in done.out) == (3, True)


def test_signing_again_keeps_the_earlier_signature(signed, write, cli):
    write("pump.toml", CASE.replace('"3 m"', '"2 m"'))
    cli("sign", signed, "--by", "Second reviewer")
    assert cli("check", signed.parent, "--require-signoff").code == 0
    stored = json.loads(signed.with_name("pump.signoff.json").read_text())
    assert (stored["format"], [it["by"] for it in stored["signatures"]]) == (
        1,
        ["Lead engineer", "Second reviewer"],
    )


def test_only_a_passing_case_is_signed(write, cli):
    case = write("pump.toml", as_toml(SUMP) + '[scenarios.hot]\ntemperature = "90 C"')
    assert cli("sign", case, "--by", "Lead engineer").code == 1
    assert list(case.parent.iterdir()) == [case]


def test_an_unsigned_case_is_incomplete_where_a_signature_is_required(write):
    assert checked(write("pump.toml", as_toml(SUMP)), require_signoff=True).verdict == "incomplete"


@pytest.mark.parametrize("content", ["{", '{"format": 2}', '{"format": 1, "signatures": [{}]}'])
def test_a_damaged_file_is_neither_trusted_nor_written_over(signed, write, cli, content):
    damaged = write("pump.signoff.json", content)
    assert (cli("check", signed).code, cli("sign", signed, "--by", "x").code) == (2, 2)
    assert damaged.read_text() == content
