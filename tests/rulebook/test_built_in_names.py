"""Python reaches built-in rules only through the names modules, so a user's own never get in."""

import ast
import re
import shutil
import tomllib
from importlib import import_module
from pathlib import Path

import pytest

import pumpcheck
from pumpcheck.compat.first_release import first_release
from pumpcheck.inputs.names import Names
from pumpcheck.kinds.log.names import LogNames
from pumpcheck.rulebook.load import load_rulebook

PACKAGE = Path(pumpcheck.__file__).parent
EXAMPLES = Path(__file__).parents[2] / "examples"
NAMES_MODULES = [PACKAGE / "inputs/names.py", *sorted(PACKAGE.glob("kinds/*/names.py"))]
# Words that are only spelt like a built-in name.
COINCIDENCES = {
    # Header words, keys of a case file or of the JSON, and words of other formats.
    "inputs/curves/columns.py": {"model", "npsh", "speed"},
    "inputs/curves/draft.py": {"model"},
    "kinds/case/report/parts.py": {"discharge_parts", "flow", "suction_parts"},
    "api/editing/lists.py": {"discharge_parts", "suction_parts"},
    "inputs/notes/placing.py": {"head", "liquid", "temperature"},
    "inputs/tables/columns.py": {"tag"},
    "inputs/tables/draft.py": {"tag"},
    "inputs/tables/ods.py": {"currency"},
    "kinds/log/reading/long_format.py": {"tag"},
    "kinds/choice/result.py": {"curve_diameter", "curve_speed", "model", "shaft_energy"},
    "rulebook/money.py": {"currency"},
    # Functions of a liquid in a formula.
    "rulebook/dimensions.py": {"density", "vapour_pressure", "viscosity"},
    "solver/liquids.py": {"density", "vapour_pressure", "viscosity"},
    # In reports: styles of pictures, headers of columns, and words of sentences.
    "kinds/acceptance/report/chart.py": {"tolerance"},
    "kinds/case/report/pictures/installation.py": {"liquid"},
    "kinds/choice/report/table.py": {"model"},
    "kinds/choice/report/view.py": {
        "annual_cost",
        "efficiency",
        "flow",
        "head",
        "npsh_margin",
        "shaft_energy",
    },
    "kinds/choice/report/wording.py": {"annual_cost", "shaft_energy"},
    "kinds/log/report/report.py": {"current", "flow", "frequency", "speed"},
    # COINCIDENCES
    # Keys of a case's [curve] section, and of SARIF.
    "api/pasting.py": {"speed"},
    "api/drafting.py": {"model"},
    "output/formats/ci.py": {"driver"},
}
OWN_ENTRY = {
    "quantities": 'title = "Ours"\nunit = "m"',
    "checks": (
        'title = "Ours"\nrequire = "stages < 2"\nwhy = "x"\nsource = "x"\n'
        'packs = ["ours"]\npasses = { stages = 1 }\nfails = { stages = 3 }'
    ),
    "packs": 'title = "Ours"\nnamed_only = true',
    "tables": 'lookup = "exact"\ncolumns = ["a", "b"]\nrows = [[1, 2]]\nsource = "x"',
}


def names_class(path):
    """That of the file's kind, or else the common one."""
    top, *rest = path.relative_to(PACKAGE).parts
    if top == "kinds" and (PACKAGE / top / rest[0] / "names.py").exists():
        return getattr(import_module(f"pumpcheck.kinds.{rest[0]}.names"), f"{rest[0].title()}Names")
    return Names


@pytest.fixture(scope="module")
def syntax():
    paths = set(PACKAGE.rglob("*.py")) - set(NAMES_MODULES)
    return {path: list(ast.walk(ast.parse(path.read_text("utf-8")))) for path in sorted(paths)}


def calls_of(method, nodes):
    calls = [it for it in nodes if isinstance(it, ast.Call)]
    return [it for it in calls if getattr(it.func, "attr", "") == method]


def test_no_string_is_a_built_in_name(syntax):
    book, found = load_rulebook(), {}
    # `running` is also a function of the rule language, and the state of a log's row.
    names = {*book.quantities, *book.checks} - {"running"}
    for path, nodes in syntax.items():
        if words := names & {it.value for it in nodes if isinstance(it, ast.Constant)}:
            found[path.relative_to(PACKAGE).as_posix()] = words
    assert found == COINCIDENCES


def test_no_f_string_makes_a_built_in_name_unless_it_is_looked_up(syntax):
    book, found = load_rulebook(), []
    for path, nodes in syntax.items():
        looked_up = [call.args[0] for call in calls_of("composed", nodes)]
        for text in (it for it in nodes if isinstance(it, ast.JoinedStr) and it not in looked_up):
            parts = [it.value if isinstance(it, ast.Constant) else None for it in text.values]
            if not re.search("[a-z]{3}[_-]|[_-][a-z]{3}", "".join(filter(None, parts))):
                continue
            pattern = re.compile("".join(re.escape(it) if it else r"\w+" for it in parts))
            if any(map(pattern.fullmatch, [*book.quantities, *book.checks])):
                found.append(f"{path}:{text.lineno}")
    assert found == []


def test_only_the_rulebook_package_asks_what_a_built_in_is_called(syntax):
    for path, nodes in syntax.items():
        if path.parent.name != "rulebook":
            assert "built_in" not in {getattr(it, "attr", "") for it in nodes}, path


def test_a_name_that_can_be_taken_is_never_read_on_the_class(syntax):
    assert LogNames.flow == "flow"
    assert not hasattr(LogNames, "running_time")
    for path, nodes in syntax.items():
        for it in nodes:
            if isinstance(it, ast.Attribute) and getattr(it.value, "id", "") == "Names":
                assert hasattr(names_class(path), it.attr), f"{path}:{it.lineno}"


@pytest.mark.parametrize("module", NAMES_MODULES, ids=lambda it: it.parent.name)
def test_every_listed_name_is_in_the_rules(module):
    book, listed = load_rulebook(), names_class(module).listed().values()
    assert listed
    assert [name for section, name in listed if name not in getattr(book, section)] == []


def takeable(section):
    names = getattr(load_rulebook(), section)
    return [name for name in names if not first_release().had(section, name)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """The examples, beside a rule file that takes every name that can be taken."""
    folder = shutil.copytree(EXAMPLES, tmp_path_factory.mktemp("names") / "examples")
    entries = [
        f"[{section}.{name}]\n{entry}\n"
        for section, entry in OWN_ENTRY.items()
        for name in takeable(section)
    ]
    entries.append(f"[packs.ours]\n{OWN_ENTRY['packs']}")
    (folder / "taking.toml").write_text("".join(entries), "utf-8")
    return folder


def spelt_with(text, mark):
    """An example, with `mark` before each name that can be taken: `builtin_`, or nothing."""
    taken, case = takeable("quantities"), {}
    for key, value in tomllib.loads(text).items():
        if isinstance(value, dict):
            for name in [name for name in value if f"{key}_{name}" in taken]:
                case[f"{mark}{key}_{name}"] = value.pop(name)
        if key == "packs":
            value = [mark.replace("_", "-") * (it in takeable("packs")) + it for it in value]
        if value != {}:
            case[mark + key if key in taken else key] = value
    return case


def usual(text):
    return re.sub("builtin[_-]", "", text)


def findings(result, own=()):
    cases = [
        (
            case.verdict,
            {usual(id): (it.status, it.value, it.limit) for id, it in case.checks.items()},
            {usual(name): it.value for name, it in case.quantities.items() if name not in own},
        )
        for case in result.cases
    ]
    # Left to itself, a report is in the units of most inputs, and the user's own count too.
    pictures = re.findall(r"(?s)<svg.*?</svg>", usual(result.render("html", units="si")))
    # A dependency graph shows names, so its boxes are wider with longer ones.
    return result.verdict, cases, [it for it in pictures if "is computed from" not in it]


# The parts of a line cannot be spelt with a mark before their names.
WITHOUT_PARTS = [it.name for it in EXAMPLES.glob("*.toml") if ".parts]]" not in it.read_text()]


@pytest.mark.parametrize("name", sorted(WITHOUT_PARTS))
def test_an_example_is_the_same_when_a_user_has_taken_every_name(folder, monkeypatch, name):
    monkeypatch.chdir(folder)
    text = (folder / name).read_text("utf-8")
    before = pumpcheck.check(spelt_with(text, ""))
    # The user's quantities have values, so that one that is read by mistake shows.
    own = dict.fromkeys(takeable("quantities"), "7 m")
    after = pumpcheck.check(spelt_with(text, "builtin_") | own, rules=["taking.toml"])
    assert [error for it in (*before.cases, *after.cases) for error in it.errors] == []
    assert findings(after, own) == findings(before)


def test_a_fleet_is_the_same_when_a_user_has_taken_every_name(folder):
    text = (folder / "register.csv").read_text("utf-8")
    moved = folder / "moved.csv"
    moved.write_text(text.replace("Tag,Location", "Name,builtin_location", 1), "utf-8")
    after = pumpcheck.check(moved, rules=[folder / "taking.toml"])
    moved.write_text(text.replace("Tag,", "Name,", 1), "utf-8")
    before = pumpcheck.check(moved)
    assert before.verdict == "fail"
    assert findings(after) == findings(before)
