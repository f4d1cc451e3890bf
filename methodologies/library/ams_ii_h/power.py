"""The baseline of electricity, from the grid and from captive plants (paras 10 and 12)."""

from dataclasses import dataclass
from datetime import date

from methodologies.engine.flows import Flow
from methodologies.engine.inputs import Inputs
from methodologies.engine.quantities import Quantity, Term, equation, lowest, step, total
from methodologies.engine.vintage import Vintage
from methodologies.library.ams_ii_h import performance
from methodologies.library.ams_ii_h.sharing import (
    historical_output,
    in_service_until,
    share_of,
    shares,
    with_shares,
)
from methodologies.tools.electricity import Grid
from methodologies.tools.fuels import FuelEnergy, baseline_fuel


@equation("E_BC,i,y", cite="AMS-II.H Eq. 5", unit="MWh")
def chiller_electricity(cooling: Quantity, cop: Quantity) -> Term:
    """Electricity that the chiller would have used."""
    return cooling / cop


@equation("EF_capt,i", cite="AMS-II.H Eq. 3", unit="tCO2/MWh")
def captive_factor(fuel_rate: Quantity, co2_factor: Quantity) -> Term:
    """Emission factor of the captive plant."""
    return co2_factor * fuel_rate


@equation("BE_elec,grid,y", cite="AMS-II.H Eq. 1", unit="tCO2")
def grid_baseline(displaced: Quantity, factor: Quantity) -> Term:
    """Emissions of the grid electricity displaced."""
    return displaced * factor


@equation("BE_elec,i,y", cite="AMS-II.H Eq. 2", unit="tCO2")
def captive_baseline(displaced: Quantity, factor: Quantity) -> Term:
    """Emissions of the captive electricity displaced."""
    return displaced * factor


@dataclass(frozen=True)
class _Captive:
    displaced: Quantity
    factor: Quantity
    fuel: FuelEnergy


class Power:
    """Electricity displaced, that of chillers included, shared between the grid and the captive plants."""

    def __init__(
        self, vintage: Vintage, generated: Flow, cooling: Flow | None, chillers: list[Inputs]
    ) -> None:
        self.vintage = vintage
        self._generated = generated
        self._cooling = cooling
        self._chillers = [
            (unit, share, performance.chiller_cop(unit)) for unit, share in with_shares(chillers)
        ]
        project, plants = vintage.project, vintage.components("captive_plant")
        self._grid_share, *plant_shares = shares(
            [project, *plants],
            lambda: [project.value("historical_grid_import"), *map(historical_output, plants)],
            "AMS-II.H para. 10(c)",
        )
        self._from_grid = share_of(
            project,
            self._displaced_until(date.max),
            self._grid_share,
            "E_grid,y",
            "Grid electricity displaced",
        )
        self.grid = Grid(
            vintage, self._from_grid, [project.flow("EC_PJ")], "AMS-II.H, project activity emissions"
        )
        self._captive = [
            self._captive_plant(plant, share) for plant, share in zip(plants, plant_shares, strict=True)
        ]
        self.fuels = [each.fuel for each in self._captive]

    def _displaced_until(self, last_day: date) -> Quantity:
        parts = [self._generated.until(self.vintage.span_until(last_day).end)]
        for chiller, share, cop in self._chillers:
            assert self._cooling is not None, "chillers with no cooling output are refused"
            cooled = self._cooling.until(in_service_until(chiller, last_day))
            parts.append(
                chiller_electricity(
                    share_of(chiller, cooled, share, "C_i,y", "Cooling that the chiller would have given"),
                    cop,
                )
            )
        until = f" up to {last_day}" if last_day < self.vintage.period.end else ""
        return total("E_y", f"Electricity displaced{until}", parts, "MWh", "AMS-II.H paras 10 and 12(d)")

    def _captive_plant(self, plant: Inputs, share: Quantity | None) -> _Captive:
        in_service_until(plant)
        fuel = baseline_fuel(plant)
        rate = performance.fuel_rate(plant, fuel)
        displaced = share_of(
            plant,
            self._displaced_until(plant.day("service_end")),
            share,
            "E_capt,i,y",
            "Captive electricity displaced",
        )
        burnt = plant.step(
            "FC_i,y",
            "Fuel that the captive plant would have burnt",
            displaced * rate,
            "GJ",
            "AMS-II.H para. 10(d)",
        )
        return _Captive(displaced, captive_factor(rate, fuel.co2_factor()), FuelEnergy(fuel, burnt))

    def emissions(self) -> Quantity:
        has_grid = self._grid_share is None or self._grid_share.value > 0
        factors = [each.factor for each in self._captive]
        grid_factors = [self.grid.factor(self._generated)] if has_grid else []
        if self.vintage.project.choice("facility") == "new" and len(sources := [*grid_factors, *factors]) > 1:
            least = step(
                "EF_electricity",
                "Lowest factor among the sources of power",
                lowest(*sources),
                "tCO2/MWh",
                "AMS-II.H para. 10(c)",
            )
            factors, grid_factors = [least] * len(factors), [least] * len(grid_factors)
        parts = [grid_baseline(self._from_grid, factor) for factor in grid_factors]
        parts += [
            captive_baseline(each.displaced, factor)
            for each, factor in zip(self._captive, factors, strict=True)
        ]
        return total("BE_elec,y", "Baseline emissions of electricity", parts, "tCO2e", "AMS-II.H para. 10")
