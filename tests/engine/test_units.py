import pytest

from methodologies.engine.errors import InputError
from methodologies.engine.quantities import literal
from methodologies.engine.units import parse_unit


@pytest.mark.parametrize(
    ("spelling", "other", "figure"),
    [
        ("MT", "kg", 1000),
        ("kt", "t", 1000),
        ("Gg", "t", 1000),
        ("short_ton", "lb", 2000),
        ("klb", "lb", 1000),
        ("Sm3", "Nm3", 273.15 / 288.15),
        ("scm", "Sm³", 1),
        ("m³", "Nm3", 1),
        ("MCF", "ft3", 1000),
        ("CCF", "ft3", 100),
        ("MMBtu", "Btu", 1e6),
        ("kcal", "kJ", 4.1868),
        ("bbl", "L", 158.987),
        ("TR", "kW", 3.513),
        ("KWH", "MJ", 3.6),
        ("t CO2e / MWh", "kgCO2/kWh", 1),
        ("kgCH4/TJ", "tCH4/PJ", 1),
        ("L/100km", "L/km", 0.01),
        ("%", "", 0.01),
        ("MJ/t·°C", "kJ/kg/K", 1),
        ("tonne-km", "tkm", 1),
        ("1000 m3", "m3", 1000),
        ("kg m-3", "g/L", 1),
        ("bar", "kPa", 100),
        ("barg", "kPa", 201.325),
        ("kg/cm2g", "kPa", 199.3915),
        ("°C", "K", 274.15),
    ],
)
def test_one_of_a_unit(spelling, other, figure):
    assert parse_unit(spelling).convert(1.0, other) == pytest.approx(figure, rel=1e-12)


@pytest.mark.parametrize(
    ("spelling", "choice"), [("ton", "short_ton"), ("tons CO2", "tonne"), ("gal", "imp_gal")]
)
def test_an_ambiguous_unit_is_refused_with_the_choices(spelling, choice):
    with pytest.raises(InputError, match=choice):
        parse_unit(spelling)


@pytest.mark.parametrize("spelling", ["knot", "GJ/", "/", "m3 ** 9 ** 9", "__import__('os')", "x" * 100])
def test_what_is_no_unit_is_refused(spelling):
    with pytest.raises(InputError, match="unit"):
        parse_unit(spelling)


def test_fuel_for_distance_is_not_an_area():
    assert not parse_unit("L/km").is_like("m2")


def test_a_quantity_cannot_be_tested_for_truth():
    with pytest.raises(TypeError):
        bool(literal(0, "t"))


def test_sums_convert_and_refuse_other_dimensions():
    assert (literal(1, "t") + literal(500, "kg")).figure("t") == 1.5
    with pytest.raises(InputError):
        literal(1, "t") + literal(1, "GJ")
