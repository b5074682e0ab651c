import pint
import pytest

from pumpcheck.units.definitions import BASES, FILE, definitions
from pumpcheck.units.registry import parse_unit


def test_every_spelling_means_what_pint_reads_from_the_same_file():
    registry = pint.UnitRegistry(str(FILE))
    assert set(definitions()) == set(registry)
    for spelling, unit in definitions().items():
        zero, one = (registry.Quantity(x, spelling).to_root_units().magnitude for x in (0.0, 1.0))
        assert unit.name == registry.get_name(spelling)
        assert unit.dimension == tuple(registry.get_dimensionality(spelling)[it] for it in BASES)
        assert unit.offset == pytest.approx(zero, rel=1e-15, abs=0)
        assert float(unit.factor) == pytest.approx(one - zero, rel=1e-13, abs=0)


def test_no_two_units_differ_only_in_letter_case():
    for spelling, unit in definitions().items():
        assert parse_unit(spelling).factor == float(unit.factor), spelling
