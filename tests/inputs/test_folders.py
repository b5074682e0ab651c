import json
import subprocess
import sys

import polars as pl
import pytest
from support import SUMP, as_toml

import pumpcheck

HEADER = "tag,npsh_available [m],npsh_required [m],head [m],suction_lift [m]\n"
SOUND, FAILING = HEADER + "P-1,9,3,5,0\n", HEADER + "P-2,2,3,5,0\n"


def names(result):
    return [case.name for case in result.cases]


def skipped(result):
    return [it["file"].rpartition("/")[2] for it in json.loads(result.render("json"))["skipped"]]


@pytest.mark.parametrize("name", ["r.csv", "R.CSV", "deep/r.txt", "r.parquet", "r.xlsx"])
def test_a_register_in_a_folder_is_checked(write, tmp_path, name):
    write("a.toml", as_toml(SUMP))
    path, frame = write(name, FAILING), pl.read_csv(FAILING.encode())
    if writer := {".parquet": frame.write_parquet, ".xlsx": frame.write_excel}.get(path.suffix):
        writer(path)
    result = pumpcheck.check(tmp_path)
    assert (result.verdict, names(result)) == ("fail", ["a", "P-2"])


@pytest.mark.parametrize("name", ["r.csv", "r.txt"])
@pytest.mark.parametrize("text", ["Nr;Zzz;Yyy\nP-1;3;4\n", "tag  head [m]\nP-1  18\n"])
def test_a_register_that_cannot_be_read_is_no_pass(write, tmp_path, name, text):
    write("a.toml", as_toml(SUMP))
    write(name, text)
    assert pumpcheck.check(tmp_path).verdict == "invalid"


def test_what_a_case_refers_to_is_read_once_and_a_mere_mention_hides_nothing(write, tmp_path):
    write("data/r.csv", SOUND)
    write("data/curve.csv", "flow [m3/h],head [m]\n0,22\n30,21\n60,18\n90,12\n")
    write("data/other.csv", FAILING)
    write("cases/a.toml", 'table = "../data/r.csv"\nnotes = "../data/other.csv"')
    write("cases/b.toml", as_toml(SUMP) + '[curve]\nfile = "../data/curve.csv"')
    for inputs in ([tmp_path], [tmp_path / "data", tmp_path / "cases"]):
        result = pumpcheck.check(*inputs)
        assert (names(result), skipped(result)) == (["P-1", "b", "P-2"], ["curve.csv", "r.csv"])


def test_results_are_skipped_and_a_second_run_writes_the_same(write, tmp_path, cli):
    write("r.csv", HEADER.replace("\n", ",verdict\n") + "P-2,2,3,5,0,pass\n")
    files = [tmp_path / f"out.{it}" for it in ("csv", "xlsx", "parquet", "txt", "json", "html")]
    arguments = ["check", tmp_path, *(word for file in files for word in ("-o", file))]
    assert cli(*arguments).code == 1
    first = [file.read_bytes() for file in files]
    again = cli(*arguments)
    assert (again.code, [file.read_bytes() for file in files]) == (1, first)
    assert all(file.name in again.err for file in files)
    assert names(pumpcheck.check(tmp_path)) == ["P-2"]


@pytest.mark.parametrize("format", ["text", "summary", "json", "junit"])
def test_whatever_is_skipped_is_named(write, tmp_path, cli, format):
    write("a.toml", as_toml(SUMP))
    write("own.toml", '[quantities.x]\ntitle = "X"')
    write("notes.txt", "Ask Ann, or Bob.\nThe 2 pumps were\n3 years old, she said.\n")
    for name in (".old/r.csv", "~$book.xlsx", "sheet.pdf"):
        write(name, FAILING)
    ran = cli("check", tmp_path, "--format", format)
    assert ran.code == 0
    for name in ("own.toml", "notes.txt", ".old", "book.xlsx", "sheet.pdf"):
        assert name in ran.out + ran.err


def test_standard_output_may_go_into_the_folder(write, tmp_path):
    write("r.csv", SOUND)
    command = [sys.executable, "-m", "pumpcheck", "check", tmp_path, "--format", "csv"]
    with (tmp_path / "out.csv").open("wb") as out:
        assert subprocess.run(command, stdout=out, check=False).returncode == 0
