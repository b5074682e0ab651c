import codecs
import tomllib
from pathlib import Path

import pytest
from support import EXAMPLES, HOSTILE

from pumpcheck.api.editing.drafts import Editor, new_draft, open_draft
from pumpcheck.api.editing.saving import ChangedError
from pumpcheck.api.starting import KINDS
from pumpcheck.support.errors import InputError

CASE = """\
# Checked on site.
Q    = "60 m3/h"   # by the meter
TDH = "18 m"
NPSHr = "2.8 m"

# The sump's side
[suction]
lift = "3 m"  # at low water
loss = "0.6 m"

# Agreed with the client.
[severity]
cavitation-coefficient = "warning"
"""
CURVE = '[curve]\ncolumns = ["flow [m3/h]", "head [m]"]\npoints = [[0, 24], [60, 18], [90, 11]]\n'


@pytest.fixture
def edit(tmp_path):
    def editor(text=CASE, sections=None, file="case.toml", **values):
        (tmp_path / file).write_bytes(text.encode() if isinstance(text, str) else text)
        edits = {"values": values, "sections": sections or {}}
        return Editor(tmp_path, open_draft(tmp_path, file).model_copy(update=edits))

    return editor


def fields_of(editor):
    return {field.id: field for field in editor.review().form.fields}


@pytest.mark.parametrize(
    ("values", "old", "new"),
    [
        ({"flow": "55 m3/h"}, '"60 m3/h"', '"55 m3/h"'),
        ({"suction_lift": "2 to 3 m ± 5 %"}, '"3 m"', '"2 to 3 m ± 5 %"'),
        ({"suction_lift": ""}, "lift =", "# lift ="),
        ({"efficiency": "0.70"}, '"2.8 m"\n', '"2.8 m"\nefficiency = 0.70\n'),
        ({"double_suction": "true"}, '"2.8 m"\n', '"2.8 m"\ndouble_suction = true\n'),
        ({"tag": "101"}, '"2.8 m"\n', '"2.8 m"\ntag = "101"\n'),
        ({"packs": "auto,hi"}, '"2.8 m"\n', '"2.8 m"\npacks = ["auto", "hi"]\n'),
        ({"name": "P-1"}, "Q  ", 'name = "P-1"\nQ  '),
        ({"suction_fittings": "none"}, '"0.6 m"\n', '"0.6 m"\nfittings = []\n'),
        ({"speed": ""}, "", ""),
    ],
)
def test_an_edit_changes_its_own_line_alone(edit, values, old, new):
    assert edit(**values).review().text == CASE.replace(old, new)


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ('suction.lift = "3 m"', {"suction_lift": "2 m"}, 'suction.lift = "2 m"\n'),
        ('suction = {lift = "3 m"}\n', {"suction_lift": "2 m"}, 'suction = {lift = "2 m"}\n'),
        ('"flow [gpm]" = 900\n', {"flow": "850"}, '"flow [gpm]" = 850\n'),
        ('# flow = "6 L/s" # rated\n', {"flow": "7 L/s"}, 'flow = "7 L/s" # rated\n'),
        ("# [curve]\n# stages = 2\n", {"stages": "3"}, "# [curve]\n# stages = 2\nstages = 3\n"),
        ("```toml\nstages = 2\n```\n", {"stages": "3"}, "```toml\nstages = 3\n```\n"),
        ('notes = """\n[a\n# b"""\n', {"stages": "3"}, 'notes = """\n[a\n# b"""\nstages = 3\n'),
        (
            'suction_fittings = [\n  "strainer", # fouled\n]\n',
            {"suction_fittings": "strainer, 2 x elbow 90"},
            '# fouled\nsuction_fittings = ["strainer", "2 x elbow 90"]\n',
        ),
    ],
)
def test_every_way_to_write_a_key_can_be_edited(edit, text, values, expected):
    assert edit(text, **values).review().text == expected


def test_typed_text_never_becomes_toml(edit):
    typed = f'{HOSTILE}"\npacks = []\n\\ \x00\x7f\x1b """'
    data = tomllib.loads(edit(name=typed).review().text)
    assert data == tomllib.loads(CASE) | {"name": typed}


@pytest.mark.parametrize("example", ["field-audit", "design-review", "api610", "closed-loop"])
def test_typing_every_field_again_changes_no_value(edit, example):
    text = (EXAMPLES / f"{example}.toml").read_text()
    values = {id: field.value for id, field in fields_of(edit(text)).items()}
    assert len(values) > 5
    retyped = edit(text, **values).review().text
    assert tomllib.loads(retyped, parse_float=str) == tomllib.loads(text, parse_float=str)


def test_a_section_is_replaced_in_its_place_or_removed(edit):
    before, after = 'head = "9 m"\n\n', '\n# Kept.\n[limit]\nsuction_lift = "4 m"\n'
    text = f'{before}[curve]\nfile = "old.csv"\n[curve.where]\nsize = "A"\n{after}'
    assert edit(text, {"curve": CURVE}).review().text == before + CURVE + after
    assert edit(text, {"curve": None}).review().text == before + after
    assert edit(CASE, {"curve": CURVE}).review().text == f"{CASE}\n{CURVE}"


@pytest.mark.parametrize(
    ("mark", "encoding", "end"),
    [
        (b"", "utf-8", "\r\n"),
        (codecs.BOM_UTF8, "utf-8", "\n"),
        (codecs.BOM_UTF16_LE, "utf-16-le", "\r\n"),
        (codecs.BOM_UTF16_BE, "utf-16-be", "\n"),
        (b"", "cp1252", "\r\n"),
    ],
)
def test_a_file_is_saved_in_its_own_encoding_and_line_ends(edit, mark, encoding, end):
    def saved(text):
        return mark + f"# Prüfung\n{text}".replace("\n", end).encode(encoding)

    editor = edit(saved(CASE), temperature="30 °C")
    editor.save(None)
    expected = CASE.replace('"2.8 m"\n', '"2.8 m"\ntemperature = "30 °C"\n')
    assert editor.path.read_bytes() == saved(expected)


def test_text_that_the_code_page_lacks_is_saved_as_utf_8(edit):
    editor = edit("# Prüfung\n".encode("cp1252"), name="Насос")
    editor.save(None)
    assert editor.path.read_bytes() == '# Prüfung\nname = "Насос"\n'.encode()


def test_nothing_is_saved_over_other_work(edit, tmp_path):
    editor = edit(flow="50 m3/h")
    editor.path.write_text("# theirs\n")
    with pytest.raises(ChangedError):
        editor.save(None)
    with pytest.raises(InputError, match="there already"):
        editor.save("case")
    assert {it.name: it.read_text() for it in tmp_path.iterdir()} == {"case.toml": "# theirs\n"}


@pytest.mark.parametrize("name", ["", "../up", "a/b", "a\\b", ".hidden", "a\x00", "x" * 300])
def test_a_new_file_needs_a_plain_name(tmp_path, name):
    with pytest.raises(InputError):
        Editor(tmp_path, new_draft("sump")).save(name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("kind", [kind.id for kind in KINDS])
def test_a_new_case_has_a_handful_of_empty_fields(tmp_path, kind):
    fields = fields_of(Editor(tmp_path, new_draft(kind))).values()
    assert 4 <= sum(field.placeholder.startswith("e.g.") for field in fields) <= len(fields) <= 14


def test_the_form_asks_for_what_would_decide_the_next_check(edit):
    fields = fields_of(edit(CASE.replace('NPSHr = "2.8 m"\n', "")))
    assert [id for id, field in fields.items() if field.need == "Needed"] == ["npsh_required"]


def test_each_error_stands_at_its_own_field(edit):
    text = CASE.replace("TDH", 'flow = "1 L/s"\nhaed = "3 m"\nTDH')
    editor = edit(text, suction_loss="3 kg", packs="nonesuch")
    errors = {id: field.error for id, field in fields_of(editor).items() if field.error}
    assert list(errors) == ["[flow]", "[haed]", "suction_loss"]
    assert "twice" in errors["[flow]"]
    assert "no pack" in editor.review().form.settings["packs"].error


def test_a_field_keeps_its_id_when_its_unit_changes_the_quantity(edit):
    assert fields_of(edit(flow="60 t/h"))["flow"].quantity == "mass_flow"


def test_own_rules_are_in_the_form_and_the_search(edit, tmp_path):
    rules = '[quantities.skid]\ntitle = "Length of the base"\nunit = "m"\naliases = ["footprint"]\n'
    (tmp_path / "own.toml").write_text(rules)
    editor = edit(f'rules = ["own.toml"]\n{CASE}', skid="2 m")
    assert fields_of(editor)["skid"].title == "Length of the base"
    assert editor.review().form.kept == ["rules", "severity"]
    for query, name in (("base length", "skid"), ("FOOTPR", "skid"), ("tdh", "head")):
        assert editor.search(query)[0].name == name


@pytest.mark.parametrize(
    ("file", "text"), [("a.yaml", "flow: 6 L/s\n"), ("a.toml", "flow = 6 L\n")]
)
def test_other_files_are_edited_as_text(edit, file, text):
    review = edit(text, file=file).review()
    assert (review.form, review.text) == (None, text)


def test_only_the_saved_version_that_was_seen_is_signed(edit, tmp_path):
    rules = tmp_path / "own.toml"
    pack = (
        '[packs.own]\ntitle = "Own"\ninclude = ["suction"]\nlimits = {limit_npsh_margin = "%s"}\n'
    )
    rules.write_text(pack % "1 m")
    text = f'rules = ["own.toml"]\npacks = ["own"]\n{CASE}'
    seen = edit(text).review().version
    assert seen
    for unsigned in (edit(text, flow="61 m3/h"), edit(text.replace('"3 m"', '"9 m"'))):
        assert unsigned.review().version is None
        with pytest.raises(ChangedError):
            unsigned.sign(seen, "Ada", "")
    rules.write_text(pack % "0.7 m")
    with pytest.raises(ChangedError):
        edit(text).sign(seen, "Ada", "")
    assert not Path(tmp_path, "case.signoff.json").exists()
