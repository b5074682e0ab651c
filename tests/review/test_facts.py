"""Signatures and `diff` work from one list of facts, for cases, logs and registers."""

import pytest
from support import checked

import pumpcheck

CASE = """
tag = "P-1"
manufacturer = "Acme"
model = "A50"
serial_number = "123"
revision = "B"
packs = ["practice"]
npsh_available = "6 m"
npsh_required = "3 m"
"""
WAIVER = """
minimum_flow = "20 m3/h"
flow = "10 m3/h"

[[waivers]]
check = "minimum-flow"
reason = "A bypass is on order"
approved_by = "Site engineer"
"""
REGISTER = "Tag,NPSHa [m],NPSHr [m],Head [m],Suction lift [m]\n"
REGISTER += "P-1,8,3,20,1\nP-2,8,3,20,1\nP-3,8,3,20,1\n"


@pytest.mark.parametrize("old", ["P-1", "Acme", "A50", "123", '"B"'])
def test_another_pump_or_revision_makes_a_signature_stale(write, cli, old):
    assert cli("sign", write("a.toml", CASE), "--by", "Reviewer").code == 0
    (signature,) = checked(write("a.toml", CASE.replace(old, old.replace(old[1], "X")))).signatures
    assert not signature.valid


def test_diff_shows_a_waiver_that_was_made_permanent(write, cli):
    old = write("old.toml", CASE + WAIVER + "expires = 2099-01-01")
    out = cli("diff", old, write("new.toml", CASE + WAIVER)).out
    assert "until 2099-01-01" in out
    assert "with no end" in out


def test_diff_shows_the_totals_and_unknown_time_of_a_log(write, cli):
    sides = []
    for name, flows in (("old", [60, 60, 60, 60]), ("new", [60, "Bad", 60, 60])):
        rows = "".join(f"\n2026-01-01 0{hour}:00,{flow}" for hour, flow in enumerate(flows))
        write(f"{name}.csv", "time,flow [m3/h]" + rows)
        sides.append(write(f"{name}.toml", CASE + f'log = "{name}.csv"'))
    lines = {line.split()[0]: line for line in cli("diff", *sides).out.splitlines() if line.strip()}
    assert "240 m³" in lines["pumped_volume"]
    assert "180 m³" in lines["pumped_volume"]
    assert "1 h" in lines["unknown_time"]


def test_a_register_is_signed_and_a_stale_signature_names_the_rows(write, cli):
    table = write("pumps.csv", REGISTER)
    assert cli("check", table, "--require-signoff").code == 3
    assert cli("sign", table, "--by", "Reviewer").code == 0
    assert cli("check", table, "--require-signoff").code == 0
    write("pumps.csv", REGISTER.replace("P-2,8", "P-2,7.5").replace("P-3", "P-4"))
    done = cli("check", table, "--require-signoff")
    assert done.code == 3
    changes = pumpcheck.check(table).cases[0].signatures[0].changes
    assert changes == ("row P-2 changed", "row P-3 was removed", "row P-4 was added")
    assert "row P-2 changed" in " ".join(done.out.split())


def test_a_register_with_a_failing_row_is_not_signed(write, cli):
    table = write("pumps.csv", REGISTER.replace("P-2,8", "P-2,2"))
    assert cli("sign", table, "--by", "Reviewer").code == 1
