import pytest

from methodologies.presentation.markup import element
from methodologies.presentation.numbers import format_number, format_quantity, format_unit, symbol_html


@pytest.mark.parametrize(
    ("value", "places", "shown"),
    [
        (1970.7712, 2, "1,970.77"),
        (1970.7712, None, "1,970.77"),
        (123456789.4, None, "123,456,789"),
        (0.0381, None, "0.0381"),
        (100.0, None, "100"),
        (0, None, "0"),
        (-30.5, None, "−30.5"),
        (-0.001, 2, "0.00"),
        (999999.99, None, "1,000,000"),
        (2.5e-9, None, "2.5\u00a0×\u00a010⁻⁹"),
        (1e300, 2, "1\u00a0×\u00a010³⁰⁰"),
        (None, 2, "—"),
        (float("nan"), None, "—"),
    ],
)
def test_numbers(value, places, shown):
    assert format_number(value, places) == shown


@pytest.mark.parametrize(
    ("unit", "shown"),
    [
        ("tCO2e", "t CO₂e"),
        ("t CO2e / MWh", "t CO₂e/MWh"),
        ("kgCH4/TJ", "kg CH₄/TJ"),
        ("tN2O/tN", "t N₂O/t N"),
        ("GJ/Nm3", "GJ/Nm³"),
        ("L/100km", "L/100 km"),
        ("1000 m3", "1000 m³"),
        ("degC", "°C"),
        ("kg/cm2g", "kg/cm²g"),
        ("short_ton", "short ton"),
        ("kW/TR", "kW/TR"),
        ("", ""),
    ],
)
def test_units(unit, shown):
    assert format_unit(unit).replace("\u00a0", " ") == shown


def test_a_missing_quantity_has_no_unit():
    assert (format_quantity(None, "t"), format_quantity(0, "t"), format_quantity(2, "")) == (
        "—",
        "0\u00a0t",
        "2",
    )


def test_symbols_have_subscripts():
    assert symbol_html("EF_NG,CO2,y") == '<span class="symbol">EF<sub>NG,CO₂,y</sub></span>'


def test_text_stays_text_in_markup():
    assert element("a", "<b>\0", title='"x"') == '<a title="&quot;x&quot;">&lt;b&gt;\ufffd</a>'
