"""A fuel switch with round figures: each 1,000 Nm3 of gas gives BE 3.0 t, PE 2.2 t and no leakage."""

from tests.cases import series

ER_PER_NM3 = 0.0008


def boiler(readings=None, *, periods=(("2015-01-01", "2015-12-31"),), project=None, **values):
    gas = readings if isinstance(readings, dict) and {"readings", "export"} & set(readings) else None
    process = {
        "fuel": "residual-fuel-oil",
        "EF_CO2": "75 tCO2/TJ",
        "efficiency_option": "A",
        "eff_project": "100 %",
        "FF_project": gas or series("Nm3", {"2015": 1_000_000} if readings is None else readings),
    }
    return {
        "format": 1,
        "methodology": "ACM0009",
        "crediting_period": {"start": "2015-01-01", "end": "2024-12-31"},
        "values": {"NCV_NG": "40 MJ/Nm3", "EF_NG": "55 tCO2/TJ", **(project or {})},
        "components": [{"id": "boiler", "kind": "element_process", "values": process | values}],
        "periods": [{"start": start, "end": end} for start, end in periods],
    }
