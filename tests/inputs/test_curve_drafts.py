import tomllib

import pytest
from pytest import approx
from support import checked, numbers

MAKERS = """Pump 7,,,,,

Capacity,Total Head,Power,Pump Efficciency,Overall Efficiency,NPSHR-values
m3/h,m,kW,%,%,m
0,42,5,0,0,2
40,40,7,62,55,2.5
80,34,9.7,76,68,3
"""


@pytest.fixture
def draft(cli, write, tmp_path):
    def drafted(content):
        case = tmp_path / "new.toml"
        assert cli("init", case, "--curve", write("curve.csv", content)).code == 0
        return case.read_text(encoding="utf-8")

    return drafted


def test_a_makers_table_is_read_from_its_draft(draft, write):
    result = checked(write("case.toml", 'flow = "40 m3/h"\n' + draft(MAKERS)))
    found = numbers(result)
    assert [found[it] for it in ("head", "efficiency", "npsh_required")] == approx([40, 0.62, 2.5])


def test_a_doubtful_column_is_skipped_and_shown(draft):
    text = draft("flow [m3/h],head [m],power [kW]\n0,42,5\n40,40,7\n80,34,9.7\n")
    assert tomllib.loads(text)["curve"]["columns"] == ["flow [m3/h]", "head [m]", ""]
    assert '# or "shaft_power [kW]"  # power [kW]: 5 | 7 | 9.7' in text


def test_a_label_of_several_curves_is_offered(draft, write):
    rows = "".join(f"{v},{q},{v - q}\n" for v in (60, 90) for q in (0, 10, 20))
    text = draft("voltage,flow [m3/h],head [m]\n" + rows).replace("# where", "where")
    assert numbers(checked(write("case.toml", 'flow = "10 m3/h"\n' + text)))["head"] == approx(50)


def test_data_sets_wait_for_their_units(draft):
    text = draft('200 head,,"a\nb = 1",\nX,Y,X,Y\n0,42,1,2\n40,40,2,3\n80,34,3,4\n')
    assert tomllib.loads(text)["curve"]["series"] == {}
    assert '# "200 head" = ["flow [?]", "head [?]"]' in text


def test_a_refused_header_offers_the_draft(write):
    result = checked({"curve": {"file": str(write("curve.csv", "a,b\n0,42\n40,40\n80,34\n"))}})
    assert "pumpcheck init NEW.toml --curve" in result.errors[0]
