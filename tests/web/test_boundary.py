"""Nothing outside the served folder, and nothing hidden in it, is read, written or hinted at."""

import hashlib
import shutil
from types import SimpleNamespace

import pytest
from client import ask
from support import EXAMPLES

SECRET = "Zanzibar"
CONTENTS = {
    "case.toml": f'name = "{SECRET}"\nflow = "60 m3/h"\n',
    "rules.toml": f"[quantities.{SECRET}]\n",
    "table.csv": f"name,flow [m3/h],head [m]\n{SECRET},0,30\n{SECRET},10,28\n{SECRET},20,20\n",
    "book.xlsx": f"PK\x03\x04{SECRET}",
}
READERS = ("/verdict", "/report", "/table", "/table/row", "/table/map", "/case")
REFERENCES = (
    'table = "{}"',
    'rules = ["{}"]',
    '[curve]\nfile = "{}"',
    '[curve.series]\n"{}" = "head [m]"',
)


@pytest.fixture
def places(served, tmp_path):
    """`ways` lead to the folders `outside` and `hidden`, from the case's folder `inside`."""
    inside = served.folder / tmp_path.name
    outside, hidden = tmp_path / "outside", inside / ".hidden"
    for folder in (outside, hidden):
        folder.mkdir(parents=True)
        for name, text in CONTENTS.items():
            (folder / name).write_text(text)
    (inside / "linked").symlink_to(outside)
    (inside / "shown").symlink_to(hidden)
    for name in CONTENTS:
        (inside / f"to-{name}").symlink_to(outside / name)
    upwards = f"../../{tmp_path.name}/outside/"
    ways = [f"{outside}/", upwards, upwards.replace("/", "\\\\"), "linked/", "shown/", ".hidden/"]
    yield SimpleNamespace(inside=inside, outside=outside, hidden=hidden, ways=[*ways, "to-"])
    shutil.rmtree(inside)


def assert_the_same_without_the_files(places, answers):
    before = answers()
    assert not any(SECRET.lower() in it.lower() for it in before)
    shutil.rmtree(places.outside)
    for name in CONTENTS:
        (places.hidden / name).unlink()
    assert answers() == before


def test_an_address_tells_nothing(served, places):
    files = [f"{places.inside.name}/{way}{name}" for way in places.ways for name in CONTENTS]
    files += [str(places.outside), str(places.outside / "case.toml")]
    (places.inside / "own.toml").write_text('flow = "60 m3/h"')
    files.append(f"{places.outside}/../../{served.folder.name}/{places.inside.name}/own.toml")

    def answers():
        return [ask(served, path, file=file, line=2).text for path in READERS for file in files]

    assert_the_same_without_the_files(places, answers)


def test_a_case_tells_nothing_of_the_files_that_it_names(served, places):
    texts = [it.format(way + name) for it in REFERENCES for way in places.ways for name in CONTENTS]
    for number, text in enumerate(texts):
        (places.inside / f"{number}.toml").write_text(text)
    files = [f"{places.inside.name}/{number}.toml" for number in range(len(texts))]

    def answers():
        found = [ask(served, "/report", file=file, format="json") for file in files]
        assert {it.json()["verdict"] for it in found} == {"invalid"}
        return [it.text for it in found] + [ask(served, "/table/map", file=it).text for it in files]

    assert_the_same_without_the_files(places, answers)


def test_the_list_names_a_link_and_does_not_follow_it(served, places):
    assert "to-table.csv (a link to what is not served)" in ask(served, "/").text
    assert_the_same_without_the_files(places, lambda: [ask(served, "/").text])


def test_a_sign_off_is_not_read_through_a_link(served, places):
    shutil.copy(EXAMPLES / "irrigation.toml", places.inside)
    (places.inside / "irrigation.signoff.json").symlink_to(places.outside / "case.toml")
    file = f"{places.inside.name}/irrigation.toml"
    assert "outside the folder" in ask(served, "/report", file=file, format="json").text


def test_static_files_lead_nowhere_else(served):
    for path in ("/static/../guards.py", "/static/%2e%2e/guards.py", "/static/..%2fguards.py"):
        assert ask(served, path).status == 404


def test_a_draft_is_not_saved_or_signed_outside(served, places):
    text = CONTENTS["case.toml"]
    digest = hashlib.sha256(text.encode()).hexdigest()
    for way in places.ways:
        draft = {"file": f"{places.inside.name}/{way}case.toml", "digest": digest, "text": "#"}
        for action in ("save", "sign"):
            assert ask(served, f"/case/{action}", {"draft": draft, "by": "A"}).status in (400, 409)
    draft = {"file": f"{places.inside.name}/new.toml", "text": "#"}
    for name in (str(places.outside / "new"), "linked/new", ".new", "to-case"):
        assert ask(served, "/case/save", {"draft": draft, "new_name": name}).status == 400
    for folder in (places.outside, places.hidden):
        assert {it.name: it.read_text() for it in folder.iterdir()} == CONTENTS


def test_a_mapping_is_not_saved_outside_or_hidden(served, places):
    (places.inside / "own.csv").write_text("tag,flow [m3/h]\nA,60\n")
    (places.inside / "dangling.toml").symlink_to(places.outside / "new.toml")
    for name in (str(places.outside / "new"), "../new", "..\\new", ".new", "dangling", "to-case"):
        mapping = {"choices": {}, "case_name": name}
        assert (
            ask(served, "/table/map", mapping, file=f"{places.inside.name}/own.csv").status == 400
        )
    assert {it.name: it.read_text() for it in places.outside.iterdir()} == CONTENTS
    assert not (places.inside / ".new.toml").exists()


@pytest.mark.parametrize(
    "name",
    [
        *("../up.csv", "..\\up.csv", "sub/down.csv", "C:up.csv", ".hidden.csv", "NUL.csv", ""),
        *("nul\x00.csv", "x" * 300 + ".csv", "program.py", "page.html", "report.html.j2", "csv"),
    ],
)
def test_an_upload_needs_the_plain_name_of_an_input(served, name):
    before = set(served.folder.parent.glob("*.csv")) | set(served.folder.rglob("*"))
    assert ask(served, "/upload", b"flow [m3/h]\n60\n", name=name).status == 400
    assert set(served.folder.parent.glob("*.csv")) | set(served.folder.rglob("*")) == before


def test_an_upload_does_not_write_through_a_link(served, tmp_path):
    link = served.folder / "through.csv"
    link.symlink_to(tmp_path / "target.csv")
    assert ask(served, "/upload", b"1", name=link.name).json() == {"file": "through-2.csv"}
    assert not (tmp_path / "target.csv").exists()
    link.unlink()


def test_an_upload_never_overwrites(served):
    sent = [b"first", b"other", b"first", b"other"]
    stored = [ask(served, "/upload", it, name="twice é.txt").json()["file"] for it in sent]
    assert stored == ["twice é.txt", "twice é-2.txt"] * 2
    assert [(served.folder / it).read_bytes() for it in stored] == sent


def test_an_upload_has_the_limits_of_files(served):
    answer = ask(served, "/upload", b"#" * (2**20 + 1), name="large.toml")
    assert (answer.status, "limit of 1 MB" in answer.text) == (400, True)
    answer = ask(served, "/upload", b"", {"Content-Length": str(501 * 2**20)}, name="large.csv")
    assert (answer.status, "limit of 500 MB" in answer.text) == (413, True)
    assert not list(served.folder.glob("large.*"))
