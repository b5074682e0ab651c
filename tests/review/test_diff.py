import pytest
from support import HOSTILE, SUMP, as_toml, without

FAILING = SUMP | {"npsh_required": "7 m"}


@pytest.mark.parametrize(
    ("old", "new", "code", "words"),
    [
        (SUMP, SUMP | {"suction_lift": "300 cm"}, 0, "Nothing changed"),
        (SUMP, SUMP | {"suction_lift": "3.5 m"}, 0, "margin 1.5 m"),
        (SUMP, SUMP | {"temperature": "25 C"}, 0, "20 °C (assumed)"),
        (SUMP, FAILING, 1, "→ fail"),
        (FAILING, SUMP, 0, "Nothing got worse"),
        (FAILING, SUMP | {"npsh_required": "8 m"}, 1, "worse"),
        (SUMP, SUMP | {"suction_lift": "4.6 m", "head": "10 m"}, 1, "a warning"),
        (FAILING, without(SUMP, "npsh_required"), 1, "undetermined"),
        (SUMP, SUMP | {"packs": ["pump-type"]}, 1, "not run"),
    ],
)
def test_what_counts_as_worse(write, cli, old, new, code, words):
    done = cli("diff", write("old.toml", as_toml(old)), write("new.toml", as_toml(new)))
    assert (done.code, words in done.out) == (code, True), done.out


def test_what_a_folder_skips_is_named(write, cli):
    old, new = (write(f"{side}/pump.toml", as_toml(SUMP)).parent for side in ("old", "new"))
    write("new/.draft.toml", as_toml(FAILING))
    done = cli("diff", old, new)
    assert done.code == 0
    assert ".draft.toml" in done.err


def test_a_saved_result_against_a_case_as_markdown(write, cli, tmp_path):
    case = write("pump.toml", as_toml(SUMP | {"name": HOSTILE}))
    cli("check", case, "-o", tmp_path / "old.json")
    assert cli("diff", tmp_path / "old.json", case).out == "Nothing changed.\n"
    write("pump.toml", as_toml(FAILING | {"name": HOSTILE}))
    done = cli("diff", tmp_path / "old.json", case, "--format", "markdown")
    assert (done.code, "<script>" in done.out) == (1, False)
    assert "| npsh_required | 2.8 m | 7 m |" in done.out


def test_a_changed_curve_is_a_changed_input(write, cli):
    text = '[curve]\ncolumns = ["flow [m3/h]", "head [m]"]\npoints = [[0, 9], [5, 8], [9, 5]]'
    assert (
        "curve.head"
        in cli("diff", write("a.toml", text), write("b.toml", text.replace("5]]", "4]]"))).out
    )


@pytest.mark.parametrize("content", ["flow = 3", '{"format": 1, "cases": [{"name": 1}]}'])
def test_a_side_that_cannot_be_read_is_invalid(write, cli, content):
    bad = write("bad.json" if "{" in content else "bad.toml", content)
    assert cli("diff", bad, write("new.toml", as_toml(SUMP))).code == 2
