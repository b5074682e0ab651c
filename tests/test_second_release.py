"""What the second release stored opens whole, also when the built-in rules have moved on."""

import json
import re
import shutil
from dataclasses import replace

import pytest
from support import EXAMPLES, ROOT, notes

import pumpcheck
from pumpcheck.rulebook import fingerprints, load
from pumpcheck.rulebook.sources import sources_in
from pumpcheck.support.documents import read_document

STORED = ROOT / "tests" / "stored" / "second-release"
SIGNED = ["ranges", "log", "station", "test"]

# Built in by a later release: names that the stored rule file has too, and a wholly new one.
LATER = """
topic = "later"
[topics.later]
[quantities.surplus_factor]
title = "Surplus"
default = 9
[quantities.time_at_high_flow]
title = "Another time"
unit = "s"
[quantities.later_height]
title = "Later height"
unit = "m"
[points.high-flow]
title = "Another point"
[packs.site]
title = "Another pack"
named_only = true
[checks.high-flow]
title = "A warning that every pump fails"
require = "flow < '1 L/min'"
severity = "warning"
why = "Why not."
source = "None"
packs = ["suction", "practice"]
passes = { flow = "0.5 L/min" }
fails = { flow = "2 L/min" }
"""


def with_a_changed_check(source):
    """The NPSH check asks for a centimetre more."""
    if (check := source.spec.checks.get("npsh")) is None:
        return source
    changed = check.model_copy(update={"require": f"{check.require} + '1 cm'"})
    checks = source.spec.checks | {"npsh": changed}
    return replace(source, spec=source.spec.model_copy(update={"checks": checks}))


@pytest.fixture(scope="module", params=["today", "later"])
def release(request, tmp_path_factory):
    """Today's built-in rules, or those with names added and a rule changed, and nothing else."""
    with pytest.MonkeyPatch.context() as patch:
        if request.param == "later":
            path = tmp_path_factory.mktemp("built-in") / "later.toml"
            path.write_text(LATER)
            sources = [*map(with_a_changed_check, load.built_in_sources())]
            sources += sources_in(read_document(path))
            for module in (load, fingerprints):
                patch.setattr(module, "built_in_sources", lambda *_: sources)
            patch.setattr(load, "_loaded", {})
        fingerprints.built_in_digest.cache_clear()
        yield request.param
    fingerprints.built_in_digest.cache_clear()


@pytest.mark.parametrize("name", SIGNED)
def test_a_signature_stands_and_the_result_is_whole(release, name):
    result = pumpcheck.check(STORED / f"{name}.toml", require_signoff=True)
    for case in result.cases:
        (signature,) = case.signatures
        assert (signature.by, signature.changes, case.verdict) == ("Design review", (), "pass")
        assert release == "today" or "The built-in rules have changed" in notes(case)
    saved = json.loads((STORED / f"{name}.result.json").read_text("utf-8"))["cases"]
    for old, new in zip(saved, json.loads(result.render("json"))["cases"], strict=True):
        assert old.keys() <= new.keys()
        checks = {it["id"]: it for it in new["checks"]}
        for check in (it for it in old["checks"] if it["status"] == "pass"):
            assert check.keys() <= checks[check["id"]].keys()
            assert checks[check["id"]]["status"] == "pass"
        for key, value in old["quantities"].items():
            assert value["origin"] != "given" or new["quantities"][key] == value


@pytest.mark.parametrize("name", SIGNED)
def test_a_result_is_not_worse(release, cli, name):
    done = cli("diff", STORED / f"{name}.result.json", STORED / f"{name}.toml")
    assert done.code == 0, done.out


@pytest.mark.parametrize(
    ("name", "file", "old", "new"),
    [
        ("ranges", "ranges.toml", "1 to 2 m", "1 to 2.1 m"),
        ("ranges", "site.rules.toml", "default = 1.1", "default = 1.12"),
        ("log", "log.csv", "103,", "102,"),
        ("log", "site.rules.toml", "'100 m3/h'", "'101 m3/h'"),
        ("test", "test.toml", "290.6", "290.9"),
    ],
)
def test_a_users_change_makes_a_signature_stale(release, tmp_path, name, file, old, new):
    folder = shutil.copytree(STORED, tmp_path / "stored")
    (folder / file).write_text((folder / file).read_text("utf-8").replace(old, new), "utf-8")
    case = pumpcheck.check(folder / f"{name}.toml").cases[0]
    assert (case.verdict, case.signatures[0].valid) == ("pass", False)


@pytest.mark.parametrize(("format", "suffix"), [("html", "html"), ("markdown", "md")])
@pytest.mark.parametrize(
    ("path", "field"),
    [
        (STORED / "ranges.toml", "scenario_table.name: Stored ranges"),
        (STORED / "log.toml", "case.name: Stored log"),
        (STORED / "station.toml", "station_pump.name: A"),
        (STORED / "test.toml", "test_figure.guaranteed: "),
        (EXAMPLES / "cavitating.toml", "finding.id: npsh"),
        (EXAMPLES / "register.csv", "fleet_check.id: npsh"),
        (EXAMPLES / "choose.toml", "leader.rank: 1"),
    ],
)
def test_a_template_renders(path, field, format, suffix):
    report = pumpcheck.check(path).render(format, template=STORED / f"own.{suffix}.j2")
    assert re.search(rf"Acme Water.*{re.escape(field)}.*Acme footer", report, re.DOTALL)
