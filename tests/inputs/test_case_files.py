import codecs
import json

import pytest
from pytest import approx
from support import SUMP, SUMP_NPSH, as_toml, checked, numbers

import pumpcheck

TOML = """name = "Pompe côté est"
flow = "60 m³/h"
TDH = "18 m"
"NPSH required" = "2.8 m"
temperature = "20 °C"

[suction]
lift = "3 m"
loss = "0.6 m"
"""
YAML = """name: Pompe côté est
flow: 60 m³/h
TDH: 18 m
NPSH required: 2.8 m
temperature: 20 °C
suction:
  lift: 3 m
  loss: 0.6 m
"""
JSON = json.dumps({"name": "Pompe côté est", **SUMP}, ensure_ascii=False, indent=2)
SAVINGS = {
    "utf-8": str.encode,
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize(("suffix", "text"), [("toml", TOML), ("yaml", YAML), ("json", JSON)])
def test_every_format_and_encoding_reads_alike(write, suffix, text, saving):
    result = checked(write(f"case.{suffix}", SAVINGS[saving](text)))
    assert (result.name, result.verdict) == ("Pompe côté est", "pass")
    assert numbers(result)["npsh_available"] == approx(SUMP_NPSH, abs=1e-3)


def test_all_errors_come_at_once_with_their_lines(write):
    text = 'packs = ["sucton"]\nflow = 60\nhead = "18 m"\nTDH = "2 m"\n[suction]\nlfit = "3 m"\n'
    errors = checked(write("case.toml", text)).errors
    assert [error.split("line ")[1][0] for error in errors] == ["1", "2", "4", "6"]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("a.toml", "flow = 60 m3/h", "line 1"),
        ("a.toml", "format = 2", "Upgrade"),
        ("a.toml", "# " + "x" * 2_000_000, "limit of 1 MB"),
        ("a.toml", "a = " + "[" * 50_000 + "]" * 50_000, "limit of 16"),
        ("a.toml", "a." * 100_000 + "a = 1", "limit of 16"),
        ("a.toml", "stages = " + "9" * 5000, "limit of 4300"),
        ("a.toml", b"\x89PNG\x00\x00\x00\x01" * 9, "error|not|unknown"),
        ("a.json", "[" * 100_000, "limit of 16"),
        ("a.json", '{"head": "1 m", "head": "2 m"}', "twice"),
        ("a.json", '{"head": null}', "no value"),
        ("a.json", "[1]", "names with values"),
        ("a.yaml", "a: " + "[" * 100_000, "limit of 16"),
        ("a.yaml", "head: 1 m\nhead: 2 m", "twice"),
        ("a.yaml", "head: 1 m\n---\nhead: 2 m", "several"),
        ("a.yaml", "a: &a [*a]", "no anchor"),
        ("a.yaml", "head: !!python/object/apply:os.getcwd []", "one value"),
        ("a.doc", "head", ".toml"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_files_get_a_message(write, name, content, words):
    result = checked(write(name, content))
    assert result.verdict == "invalid"
    assert any(word in result.errors[0] for word in words.split("|"))


def test_yaml_aliases_cannot_blow_up(write):
    levels = ["a0: &a0 [x, x, x, x, x, x, x, x, x]"]
    levels += [f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]" for i in range(1, 10)]
    assert "limit of 20000" in checked(write("a.yaml", "\n".join(levels))).errors[0]


def test_a_set_value_replaces_its_twin():
    result = checked(SUMP, values={"suction_flooded_head": "2 m"})
    assert numbers(result)["npsh_available"] == approx(SUMP_NPSH + 5, abs=1e-3)


def test_a_folder_skips_our_other_files_but_not_a_broken_case(write, tmp_path):
    write("a.toml", as_toml(SUMP))
    write("deeper/b.toml", "flow = ")
    write("rules.toml", '[quantities.x]\ntitle = "X"')
    pumpcheck.check(SUMP).write(tmp_path / "result.json")
    assert [case.verdict for case in pumpcheck.check(tmp_path).cases] == ["pass", "invalid"]


def test_an_empty_folder_is_no_pass(tmp_path):
    assert pumpcheck.check(tmp_path).verdict == "invalid"
