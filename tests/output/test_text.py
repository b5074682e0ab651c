from datetime import date

import pytest
from support import EXAMPLES, SUMP

import pumpcheck

CAVITATING = EXAMPLES / "cavitating.toml"
HIGH_LIFT = SUMP | {"suction_lift": "5.5 m", "head": "10 m"}
WAIVER = {"check": "suction-lift", "reason": "Tested on site.", "approved_by": "A. Roe"}
HEADER = "name,head [m],suction_lift [m],suction_loss [m],npsh_required [m]\n"


def test_each_finding_has_its_id_and_the_case_one_fix_and_the_rest_is_counted():
    result = pumpcheck.check(CAVITATING)
    brief, whole = result.render(), result.render(verbose=True)
    findings = [line.split()[2] for line in brief.splitlines() if line[:3] in ("  ✗", "  !")]
    assert findings == ["npsh", "cavitation-coefficient", "npsh-margin"]
    assert (brief.count("→"), brief.count("To make it pass")) == (0, 1)
    assert f"{whole.count('✓ pass')} passed checks" in brief
    assert f"{whole.count('→')} other remedies" in brief
    for detail in ("✓ pass", "gravity", "barometric-lift", "Not checked: speed", "Packs:"):
        assert (detail in brief, detail in whole) == (False, True)


@pytest.mark.parametrize("verbose", [False, True])
@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (SUMP, "Water at 20 °C was assumed; the pump passes up to 52."),
        (SUMP | {"minimum_flow": "70 m3/h"}, "minimum-flow"),
        (SUMP | {"head": "55 m"}, "--pack practice"),
        (SUMP | {"limit_suction_lift": "7 m"}, "limit_suction_lift = 7 m, set by the case"),
        (SUMP | {"suction_lift": "4.4 ± 0.3 m", "head": "10 m"}, "± marginal suction-lift-caution"),
        (HIGH_LIFT | {"waivers": [WAIVER]}, "Waived by A. Roe: Tested on site."),
        (HIGH_LIFT | {"waivers": [WAIVER | {"expires": date(2020, 1, 1)}]}, "expired on 2020"),
        (SUMP | {"severity": {"npsh": "warning"}}, "npsh is a warning, set by the case"),
    ],
)
def test_what_bears_on_the_verdict_is_never_hidden(case, expected, verbose):
    assert expected in " ".join(pumpcheck.check(case).render(verbose=verbose).split())


@pytest.mark.parametrize("flags", [(), ("--verbose",)])
def test_a_text_file_follows_the_flag(cli, tmp_path, flags):
    done = cli("check", CAVITATING, *flags, "-o", tmp_path / "out.txt")
    pumpcheck.check(CAVITATING).write(tmp_path / "api.txt", verbose=bool(flags))
    assert ("gravity" in done.out) == bool(flags)
    for name in ("out.txt", "api.txt"):
        assert (tmp_path / name).read_text("utf-8") == done.out


def test_a_fleet_counts_the_checks_that_every_pump_passes(write):
    result = pumpcheck.check(write("in.csv", HEADER + "A,10,5.5,0.3,2\nB,10,2,0.3,2"))
    brief, whole = result.render(), result.render(verbose=True)
    assert "suction-lift by 0.5 m" in brief
    assert "3 passed checks" in brief  # NPSH, its margin and the cavitation coefficient
    for detail in ("npsh-margin", "gravity"):
        assert (detail in brief, detail in whole) == (False, True)


@pytest.mark.parametrize("format", ["text", "html", "markdown"])
def test_a_fleet_names_its_marginal_checks(write, format):
    report = pumpcheck.check(write("in.csv", HEADER + "A,10,4.4 ± 0.3,0.3,2")).render(format)
    name = "suction-lift-caution (1)" if format == "text" else "Suction lift, cautious limit"
    assert name in report.split("Marginal")[1][:60]
