"""Fuels: their energy, and the CO2 of burning them."""

import re
from dataclasses import dataclass
from functools import cached_property

from methodologies.engine.flows import Flow
from methodologies.engine.inputs import Inputs
from methodologies.engine.properties import Property, derived
from methodologies.engine.quantities import Quantity, Term, equation
from methodologies.engine.units import Unit, parse_unit
from methodologies.tools.cross_checks import check_against_purchases
from methodologies.tools.fuel_parameters import COMBUSTION_TOOL, FUEL_TABLE
from methodologies.tools.ranges import check_plausible, check_range, plausible_range, table_range

_SAYS_GROSS = re.compile(r"\b(gross|GCV|HHV|higher heating)\b", re.IGNORECASE)


@equation("v_i", cite="Inverse of the density", unit="m3/t")
def specific_volume(density: Quantity) -> Term:
    """Volume of each unit of mass."""
    return 1 / density


@dataclass(frozen=True)
class FuelKeys:
    ncv: str = "NCV"
    co2: str = "EF_CO2"
    density: str = "density"


class Fuel:
    """A fuel that a component or a record names. Each value is read only when it is needed."""

    def __init__(self, inputs: Inputs, key: str = "", keys: FuelKeys | None = None) -> None:
        self.inputs = inputs
        self.keys = keys or FuelKeys()
        self.row = inputs.vintage.row(FUEL_TABLE, key) if key else inputs.row("fuel")
        self.key = self.row.key
        self.name = self.row.name
        self.group = self.row.attributes.get("group", "")
        self.state = self.row.attributes.get("state", "")
        self.quantity_burnt: Flow | None = None

    @cached_property
    def ncv(self) -> Property:
        self._check_source(self.keys.ncv)
        if bounds := table_range(self.inputs, "fuel-ncv", self.key):
            check_range(self.inputs, self.keys.ncv, *bounds, "the IPCC")
            if densities := plausible_range(self.inputs, self._density_range):
                check_range(
                    self.inputs, self.keys.ncv, bounds[0] * densities[0], bounds[1] * densities[1], "the IPCC"
                )
        return self.inputs.prop(self.keys.ncv)

    @cached_property
    def density(self) -> Property:
        check_plausible(self.inputs, self.keys.density, self._density_range)
        return self.inputs.prop(self.keys.density)

    @property
    def _density_range(self) -> str:
        return f"density-{self.key if self.key == 'natural-gas' else self.state}"

    def calorific_value(self) -> Quantity:
        """The vintage's mean, weighted by the quantity burnt where that is metered."""
        return self.inputs.watched(self.keys.ncv, self.ncv.mean(self.quantity_burnt))

    def co2_factor(self, weights: Flow | None = None) -> Quantity:
        self._check_source(self.keys.co2)
        if bounds := table_range(self.inputs, FUEL_TABLE, self.key):
            check_range(self.inputs, self.keys.co2, *bounds, "the IPCC")
        return self.inputs.value(self.keys.co2, weights)

    def _check_source(self, key: str) -> None:
        value, label = self.inputs.raw(key), self.inputs.parameters[key].label
        data_source = value.provenance.data_source if value else "ipcc"
        if data_source == "national" and self.state != "liquid":
            message = f"{label}: regional and national defaults may be used only for liquid fuels."
            self.inputs.warn("data-source", f"{message} Use invoices, measurements or the IPCC default.", key)
        elif data_source not in ("", "invoice"):
            used = {"ipcc": "the IPCC default", "national": "a national default"}.get(
                data_source, "your own measurement"
            )
            self.inputs.inform(
                "data-source", f"{label} is {used}. The supplier's figure comes first, if there is one.", key
            )
        if (
            value
            and key == self.keys.ncv
            and value.net_to_gross is None
            and _SAYS_GROSS.search(value.provenance.source)
        ):
            message = (
                f"{label}: its source speaks of a gross value. If it is one, say so and give the ratio of "
                "net to gross."
            )
            self.inputs.warn("gross-value", message, key)

    def energy_of(self, amount: Term, symbol: str, label: str, cite: str) -> Quantity:
        """The energy in an amount that is not metered, such as the fuel of a baseline."""
        return self.inputs.step(symbol, label, self.as_energy(amount), "GJ", cite)

    def as_energy(self, amount: Term, per: str = "") -> Term:
        """A mass, volume or energy of this fuel as energy; `per` is a unit that the amount is for each of."""
        unit = amount.unit * parse_unit(per)
        if unit.is_like("GJ"):
            return amount
        ncv = self.calorific_value()
        if (unit * ncv.unit).is_like("GJ"):
            return amount * ncv
        density = self.density.mean()
        return (amount * density if unit.is_like("m3") else amount / density) * ncv

    def as_mass(self, flow: Flow) -> Flow:
        if flow.unit.is_like("t"):
            return flow
        if flow.unit.is_like("GJ"):
            per_mass = derived(
                mass_of_energy, self.ncv, *([] if self.ncv.unit.is_like("GJ/t") else [self.density])
            )
            return self.inputs.scaled(
                self.inputs.naming("m_i,y", f"Mass of {self.name.lower()}", "Energy over calorific value"),
                flow,
                per_mass,
                "t",
            )
        self.check_gas_basis(flow.unit, self.density.unit, self.keys.density)
        return self.inputs.scaled(
            self.inputs.naming("m_i,y", f"Mass of {self.name.lower()}", "Volume times density"),
            flow,
            self.density,
            "t",
        )

    def on_ncv_basis(self, flow: Flow) -> Flow:
        """A flow of mass or volume, as whichever of the two the calorific value is given for."""
        if (flow.unit * self.ncv.unit).is_like("GJ"):
            self.check_gas_basis(flow.unit, self.ncv.unit, self.keys.ncv)
            return flow
        if flow.unit.is_like("m3"):
            return self.as_mass(flow)
        name = self.inputs.naming("V_i,y", f"Volume of {self.name.lower()}", "Mass over density")
        return self.inputs.scaled(name, flow, derived(specific_volume, self.density), "m3")

    def check_gas_basis(self, quantity: Unit, factor: Unit, key: str) -> None:
        if self.state == "gas" and {quantity.gas_basis, factor.gas_basis} == {"norm", "plain"}:
            message = (
                f"A quantity in {quantity} is multiplied by a value in {factor}. Plain m3 is taken as Nm3 "
                "(0 °C)."
            )
            self.inputs.warn("gas-basis", f"{message} Check that both are on that basis.", key)


@equation("m_GJ", cite="Inverse of the calorific value", unit="t/GJ")
def mass_of_energy(ncv: Quantity, density: Quantity | None = None) -> Term:
    """Mass of each unit of energy."""
    return 1 / ncv if density is None else density / ncv


@dataclass(frozen=True)
class FuelEnergy:
    """So much energy of a fuel: what upstream leakage and energy savings are counted from."""

    fuel: Fuel
    energy: Quantity

    def emissions(self, cite: str) -> Quantity:
        """Of a baseline's fuel."""
        return self.fuel.inputs.step(
            "BE_i,y", "CO2 of the baseline's fuel", self.energy * self.fuel.co2_factor(), "tCO2", cite
        )


class FuelUse:
    """A `fuel_use` component in one vintage."""

    def __init__(self, inputs: Inputs, cite: str = COMBUSTION_TOOL) -> None:
        self.inputs = inputs
        self.cite = cite
        self.fuel = Fuel(inputs)
        self.burnt = inputs.flow("FC")
        check_against_purchases(inputs, self.burnt.total)

    @cached_property
    def energy_flow(self) -> Flow:
        if self.burnt.unit.is_like("GJ"):
            return self.burnt
        quantity = self.fuel.quantity_burnt = self.fuel.on_ncv_basis(self.burnt)
        self.fuel.calorific_value()  # compares it with the year before
        return self.inputs.scaled(
            self.inputs.naming("Q_i,y", "Energy of the fuel burnt", self.cite), quantity, self.fuel.ncv, "GJ"
        )

    @property
    def energy(self) -> FuelEnergy:
        return FuelEnergy(self.fuel, self.energy_flow.total)

    def emissions(self) -> Quantity:
        if self.inputs.given("carbon_fraction"):
            mass = self.fuel.as_mass(self.burnt)
            co2 = mass.total * self.inputs.value("carbon_fraction", mass) * 44 / 12
        else:
            co2 = self.energy_flow.total * self.fuel.co2_factor(self.energy_flow)
        return self.inputs.step("PE_FC,i,y", "CO2 from burning the fuel", co2, "tCO2", self.cite)


def baseline_fuel(inputs: Inputs) -> Fuel:
    """A displaced fuel, which earns credit only if it is fossil."""
    fuel = Fuel(inputs)
    if fuel.group == "biomass":
        inputs.error(
            "not-applicable",
            f"{fuel.name} is biomass, and only displacing a fossil fuel earns credit.",
            "fuel",
        )
    return fuel
