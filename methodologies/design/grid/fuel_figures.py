"""What a row of a plant table says of its fuel, each figure with a definite unit."""

from collections.abc import Mapping, Sequence

from methodologies.casefile import shapes
from methodologies.design.grid.ledger import Ledger
from methodologies.design.grid.plants import FuelBurnt
from methodologies.engine.checks import Severity
from methodologies.engine.errors import InputError, quoted
from methodologies.engine.units import Unit, parse_unit

Figure = tuple[float, str]
Bounds = tuple[float, float, str]

# Wide enough for every fuel, and too narrow for one figure to fit in two of the usual units.
_CO2: Bounds = (20, 400, "tCO2/TJ")
_EFFICIENCY: Bounds = (5, 100, "%")
_NCV_BY_MASS: Bounds = (2, 150, "GJ/t")
_NCV_OF_GAS: Bounds = (2, 150, "MJ/m3")
_NCV_OF_LIQUID: Bounds = (10, 60, "GJ/m3")


def describe_fuel(
    row: int, fuel: str, fuel_unit: str, figures: Mapping[str, Figure], ledger: Ledger
) -> FuelBurnt | None:
    """None where the row gives neither a quantity nor an efficiency."""
    described = {}

    def settle(name: str, bounds: Sequence[Bounds], usual_units: Sequence[str]) -> None:
        if name in figures:
            with shapes.at(f"Row {row}, column {name}"):
                figure, unit = figures[name]
                fitting = _fitting(figure, [unit] if unit else usual_units, bounds)
            if fitting and not unit:
                message = f"The column {name} has figures with no unit, which are read in:"
                ledger.remark("unit-assumed", message, fitting, Severity.INFO)
            described[name] = f"{figure!r} {fitting}".strip()

    if "fuel_quantity" in figures:
        figure, own_unit = figures["fuel_quantity"]
        with shapes.at(f"Row {row}, column fuel_unit"):
            unit = _fuel_unit(own_unit or fuel_unit)
        described["quantity"] = f"{figure!r} {unit}"
        if not unit.is_like("GJ"):
            bounds = [_NCV_BY_MASS, *_by_volume(fuel, ledger)]
            settle("ncv", bounds, [f"GJ/{unit}", *(["GJ/t"] if unit.is_like("t") else [f"MJ/{unit}"])])
    elif "efficiency" in figures:
        settle("efficiency", [_EFFICIENCY], ["", "%"])
    else:
        return None
    if figures.get("ef_co2", (1, ""))[0] == 0:
        described["ef_co2"] = "0 tCO2/TJ"
    else:
        settle("ef_co2", [_CO2], ["tCO2/GJ", "tCO2/TJ", "kgCO2/TJ"])
    return FuelBurnt(row, fuel, **described)


def _fuel_unit(text: str) -> Unit:
    unit = parse_unit(text)
    if unit.gross or not any(map(unit.is_like, ("t", "m3", "GJ"))):
        raise InputError("Give the fuel's unit of mass, volume or net energy, such as t, m3 or GJ.")
    return unit


def _by_volume(fuel: str, ledger: Ledger) -> list[Bounds]:
    row = ledger.find_fuel(fuel)
    states = {"gas": [_NCV_OF_GAS], "liquid": [_NCV_OF_LIQUID]}
    return states.get(row.attributes.get("state", "") if row else "", [_NCV_OF_GAS, _NCV_OF_LIQUID])


def _fitting(figure: float, units: Sequence[str], bounds: Sequence[Bounds]) -> str:
    """The unit in which the figure is possible."""
    fitting: dict[float, str] = {}
    for unit in map(parse_unit, units):
        if unit.gross or unit.gas not in ("", "CO2"):
            raise InputError(f"{quoted(unit)} cannot be used. Give net calorific values, and factors of CO2.")
        if any(
            unit.is_like(like) and low <= unit.convert(figure, like) <= high for low, high, like in bounds
        ):
            fitting.setdefault(unit.scale, unit.text)
    if len(fitting) != 1:
        low, high, like = bounds[0]
        shown = f"{figure:g} {units[0]}" if len(units) == 1 else f"{figure:g}"
        raise InputError(
            f"{shown} cannot be told to be right. Write it with its unit: {low:g} to {high:g} {like}."
        )
    return next(iter(fitting.values()))
