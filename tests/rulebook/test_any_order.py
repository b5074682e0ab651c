"""Rule files load in any order, and are listed in the order of the contents."""

import random
from dataclasses import replace
from itertools import permutations

import pytest
from support import EXAMPLES, ROOT, SUMP, checked, numbers, statuses

from pumpcheck.rulebook import load
from pumpcheck.rulebook.order import CONTENTS, in_reading_order
from pumpcheck.rulebook.shadowing import SECTIONS
from pumpcheck.support.errors import InputError

RULES = ROOT / "rules"
CASES = ["api610", "booster-set", "fire-pump", "irrigation", "night-cavitation", "works-test"]

FUNCTION = '[functions.{}]\narguments = {{ x = "" }}\nformula = "{}"\nsource = "x"\n'
INCLUDING = '[{}.{}]\ntitle = "x"\ninclude = ["{}"]\n'
OUTER = (
    FUNCTION.format("sixfold", "2 * triple(x)")
    + INCLUDING.format("points", "outer", "inner")
    + INCLUDING.format("packs", "outer", "inner")
    + 'adds = ["inner"]\n[definitions]\nhighest_flow = "sixfold(1) * unit_flow"'
)
INNER = (
    FUNCTION.format("triple", "3 * x")
    + INCLUDING.format("points", "inner", "other-flow")
    + 'changes = [{ set = { flow = "1.5 * flow" } }]\n'
    + '[packs.inner]\ntitle = "x"\nnamed_only = true\n[definitions]\nunit_flow = "\'20 m3/h\'"'
)
CHECK = """
[checks.most-flow]
title = "Most flow"
require = "flow <= highest_flow"
at = ["outer"]
packs = ["inner"]
why = "x"
source = "x"
passes = { flow = "1 m3/h" }
fails = { flow = "200 m3/h" }
"""


def shuffled(items, seed):
    return random.Random(seed).sample(items, len(items))


def test_the_contents_list_every_chapter_and_nothing_else():
    listed = [it for it in (RULES / CONTENTS).read_text().splitlines() if not it.startswith("#")]
    assert all((RULES / it).exists() for it in listed)
    assert {it.name for it in RULES.iterdir()} - {CONTENTS} <= set(listed)


def test_the_reading_order_does_not_depend_on_how_the_files_are_found():
    paths = list(RULES.rglob("*.toml"))
    first, second = (in_reading_order(shuffled(paths, seed), RULES) for seed in (1, 2))
    assert first == second
    names = [it.relative_to(RULES).as_posix() for it in first]
    assert names.index("suction/tank.toml") < names.index("power/motor.toml")
    assert names.index("industry/basics.toml") < names.index("industry/api610.toml")


@pytest.mark.parametrize("seed", [1, 2])
def test_shuffled_files_give_the_same_rules_and_results(monkeypatch, seed):
    usual, before = load.load_rulebook(), [checked(EXAMPLES / f"{it}.toml") for it in CASES]
    # Read afresh, as a source keeps what was built of it.
    sources = shuffled([replace(it) for it in load.built_in_sources()], seed)
    monkeypatch.setattr(load, "built_in_sources", lambda *_: sources)
    monkeypatch.setattr(load, "_loaded", {})
    book = load.load_rulebook()
    assert list(book.checks) != list(usual.checks)
    for section in SECTIONS:
        assert getattr(book, section).keys() == getattr(usual, section).keys()
    for name, old in zip(CASES, before, strict=True):
        new = checked(EXAMPLES / f"{name}.toml")
        assert (new.verdict, statuses(new)) == (old.verdict, statuses(old))
        assert numbers(new) == pytest.approx(numbers(old))


def test_own_files_refer_to_each_other_in_any_order(write):
    files = [write(f"{at}.toml", text) for at, text in enumerate([OUTER, INNER, CHECK])]
    for rules in permutations(files):
        check = checked(SUMP, rules=list(rules)).checks["most-flow"]
        assert (check.value, check.limit) == pytest.approx((90 / 3600, 120 / 3600))
    assert list(load.load_rulebook(files).packs)[-2:] == ["outer", "inner"]


@pytest.mark.parametrize(
    "text",
    [
        FUNCTION.format("a", "b(x)") + FUNCTION.format("b", "a(x)"),
        INCLUDING.format("packs", "a", "b") + INCLUDING.format("packs", "b", "a"),
        INCLUDING.format("points", "a", "b") + INCLUDING.format("points", "b", "a"),
        '[definitions]\na = "2 * b"\nb = "a / 2"',
    ],
)
def test_a_circle_is_named(write, text):
    with pytest.raises(InputError, match=r"own\.toml.*\.a: .* circle: a → b → a\."):
        load.load_rulebook([write("own.toml", text)])


def test_a_word_in_quotes_makes_no_circle(write):
    text = '[definitions]\nram = "is_ram"\nis_ram = "pump_type == \'ram\'"'
    assert "ram" in load.load_rulebook([write("own.toml", text)]).definitions
