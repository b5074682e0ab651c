"""What differs on other machines, the prepared rules, and the rules as Python objects."""

import mimetypes
import pickle
import tomllib

import networkx as nx
import pytest
import sympy
from support import EXAMPLES, ROOT, SUMP, run_process

import pumpcheck
from pumpcheck.api.editing.saving import beside
from pumpcheck.rulebook import load, prepared
from pumpcheck.support.errors import UnreadableError
from pumpcheck.units.registry import parse_unit
from pumpcheck.web.server import ROUTES


def test_scripts_keep_their_type_whatever_the_system_says(monkeypatch):
    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, ".js", "text/plain")
    assert ROUTES[-1].app.file_response("case.js").media_type == "text/javascript"


def test_the_zone_database_is_a_dependency():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "tzdata" in project["dependencies"]


@pytest.mark.parametrize("name", ["Łódź", "Plzeň, čerpadlo", "Wrocław"])
def test_a_central_european_register_is_read_or_its_code_page_is_named(write, name):
    text = f'name;flow [m3/h];head [m]\n"{name}";60;18\n'
    said = pumpcheck.check(write("t.csv", text.encode("cp1250"))).render(verbose=True)
    assert name in said or "read as cp1252" in said


def test_a_read_only_file_is_not_replaced(write, cli):
    old = write("report.html", "signed copy")
    old.chmod(0o444)
    done = cli("check", EXAMPLES / "irrigation.toml", "-o", old)
    assert (done.code, old.read_text()) == (2, "signed copy") and "read-only" in done.err


@pytest.mark.parametrize("name", ["aux", "CON", "com1.toml", "nul.old"])
def test_a_case_is_not_saved_under_a_devices_name(tmp_path, name):
    with pytest.raises(pumpcheck.InputError, match="cannot name a case file"):
        beside(tmp_path / "a.toml", name)


@pytest.mark.parametrize("unit", ["kg/(m/s)", "Mm3/d", "Mg/m3"])
def test_brackets_and_prefixes_are_never_ignored(unit):
    with pytest.raises(UnreadableError):
        parse_unit(unit)


def test_a_named_liquid_prints_nothing_into_json():
    arguments = "check", EXAMPLES / "irrigation.toml", "--set", "liquid=toluene", "--format", "json"
    assert run_process(*arguments).stdout.startswith(b'{"format"')


@pytest.fixture
def results(monkeypatch, tmp_path):
    """Those of every example, as a new process would find them."""
    monkeypatch.setattr(prepared, "FOLDER", tmp_path / "copies")

    def fresh(*names):
        monkeypatch.setattr(load, "_loaded", {})
        return [pumpcheck.check(EXAMPLES / f"{it}.toml").render("json") for it in names]

    return fresh


def test_prepared_rules_give_the_same_results(results, monkeypatch):
    names = "field-audit", "rising-main", "sizing", "api610", "works-test", "night-cavitation"
    built = results(*names)
    monkeypatch.setattr(load, "_built", lambda *_: pytest.fail("built again"))
    assert results(*names) == built


class Runs:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_a_broken_stale_or_hostile_copy_changes_nothing(results, tmp_path):
    usual = results("irrigation")
    (copy,) = (it for it in (tmp_path / "copies").iterdir() if it.stat().st_size > 1000)
    whole, hostile = copy.read_bytes(), pickle.dumps(Runs(tmp_path / "ran"))
    sealed = prepared._checksum(prepared._origin() + b"()" + hostile) + hostile
    for content in (b"", whole[:-9], bytes(32) + whole[32:], sealed):
        copy.write_bytes(content)
        assert results("irrigation") == usual
    assert not (tmp_path / "ran").exists()


def test_rules_are_built_where_no_copy_can_be_written(results, write):
    write("copies", "a file stands in the way")
    assert '"verdict": "pass"' in results("irrigation")[0]


def test_the_rules_are_sympy_and_networkx_objects_that_cannot_be_changed():
    rules = pumpcheck.load_rules(EXAMPLES / "company" / "acme-rules.toml")
    assert all(isinstance(it, sympy.Eq) for it in rules.relations.values())
    assert all(isinstance(it, sympy.logic.boolalg.Boolean) for it in rules.checks.values())
    assert not rules.checks["suction-velocity"].subs(
        {"suction_velocity": 2, "limit_suction_velocity": 1.5}
    )
    assert nx.has_path(rules.graph, "temperature", "npsh_available")
    with pytest.raises(nx.NetworkXError):
        rules.graph.add_node("x")
    with pytest.raises(TypeError):
        rules.relations["x"] = None


def test_a_notebook_shows_the_first_page():
    html = pumpcheck.check(SUMP)._repr_html_()
    assert "Duty" in html and "Appendix A" not in html
    assert "fail" in pumpcheck.check(EXAMPLES / "register.csv")._repr_html_()
