"""Water and steam by IAPWS-IF97, in MPa, °C and kJ/kg, for one state or an array of them."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import seuif97

from methodologies.engine import if97_coefficients as if97
from methodologies.engine.errors import InputError
from methodologies.engine.if97_coefficients import CRITICAL_KELVIN, CRITICAL_PRESSURE

ZERO_CELSIUS = 273.15
CRITICAL_TEMPERATURE = 373.946
LOWEST_PRESSURE, HIGHEST_PRESSURE, HIGHEST_TEMPERATURE = 0.000611213, 100, 800
REGION_3_ABOVE = 350
# Newton's method closes in on a density of region 3 from the side of its phase, and so never finds the other's.
THIN_START, DENSE_START, NEWTON_STEPS, NEWTON_TOLERANCE = 0.3, 2.4, 20, 1e-9

_LIQUID, _VAPOUR = 0, 1
_I, _J, _N = np.array(if97.REGION_3).T


class State(NamedTuple):
    pressure: float
    temperature: float
    is_water: bool = False

    @property
    def kelvin(self) -> float:
        return self.temperature + ZERO_CELSIUS

    @property
    def region(self) -> int:
        if self.temperature <= REGION_3_ABOVE:
            return 1 if self.is_water or self.pressure >= CRITICAL_PRESSURE else 2
        constant, linear, square = if97.BOUNDARY
        boundary = constant + linear * self.kelvin + square * self.kelvin**2
        return 3 if self.is_water or self.pressure > boundary else 2


def _lookup(function: Callable[..., float], state: str, *arguments: Any) -> Any:
    with np.errstate(invalid="ignore"):
        found = np.vectorize(function, otypes=[float])(*arguments)
    # The library answers with a large negative code, not an exception, outside its range.
    outside = np.flatnonzero(~(found > -1))
    if len(outside):
        figures = (np.broadcast_to(argument, found.shape).flat[outside[0]] for argument in arguments)
        raise InputError(
            f"{state.format(*figures)} is outside the steam tables. Check the figure and its unit."
        )
    return found if found.ndim else float(found)


def saturation_temperature(pressure: Any) -> Any:
    """Above the critical pressure, where nothing boils, it is the critical temperature."""
    return _lookup(boiling_point, "Steam at {:g} MPa", pressure)


def steam_enthalpy(pressure: Any, temperature: Any = None) -> Any:
    """Saturated steam, unless a temperature above saturation is given."""
    if temperature is None:
        return _lookup(_steam_enthalpy, "Steam at {:g} MPa", pressure)
    return _lookup(_steam_enthalpy, "Steam at {:g} MPa and {:g} °C", pressure, temperature)


def water_enthalpy(temperature: Any) -> Any:
    """Saturated liquid."""
    return _lookup(_water_enthalpy, "Water at {:g} °C", temperature)


def boiling_point(pressure: float) -> float:
    if pressure < LOWEST_PRESSURE:
        return math.nan
    return float(seuif97.px2t(pressure, _VAPOUR)) if pressure < CRITICAL_PRESSURE else CRITICAL_TEMPERATURE


def steam_state(pressure: float, temperature: float | None = None) -> State:
    if temperature is None:
        return State(pressure, boiling_point(pressure))
    boils = pressure < CRITICAL_PRESSURE
    return State(pressure, max(temperature, boiling_point(pressure)) if boils else temperature)


def water_state(temperature: float) -> State:
    return State(float(seuif97.tx2p(temperature, _LIQUID)), temperature, is_water=True)


def _steam_enthalpy(pressure: float, temperature: float | None = None) -> float:
    state = steam_state(pressure, temperature)
    highest = CRITICAL_PRESSURE if temperature is None else HIGHEST_PRESSURE
    if not (LOWEST_PRESSURE <= pressure <= highest and 0 <= state.temperature <= HIGHEST_TEMPERATURE):
        return math.nan
    if state.region == 3:
        return _near_critical_enthalpy(state)
    enthalpy: float = seuif97.pt2h(pressure, state.temperature)
    if pressure < CRITICAL_PRESSURE and boiling_point(pressure) <= REGION_3_ABOVE:
        return max(enthalpy, float(seuif97.px2h(pressure, _VAPOUR)))  # on the line, the library may see water
    return enthalpy


def _water_enthalpy(temperature: float) -> float:
    if REGION_3_ABOVE < temperature <= CRITICAL_TEMPERATURE:
        return _near_critical_enthalpy(water_state(temperature))
    return float(seuif97.tx2h(temperature, _LIQUID))


def reduced_pressure(state: State) -> float:
    return 1000 * state.pressure / (if97.CRITICAL_DENSITY * if97.GAS_CONSTANT * state.kelvin)


def reduced_densities(state: State) -> list[float]:
    """In region 3: the first guess, and each step of Newton's method from it."""
    wanted = reduced_pressure(state)
    is_compressed = state.pressure >= CRITICAL_PRESSURE and _sum(_I, 1, state) < wanted
    found = [DENSE_START if state.is_water or is_compressed else THIN_START]
    for _ in range(NEWTON_STEPS):
        last = found[-1]
        found.append(last - (last * _sum(_I, last, state) - wanted) / _sum(_I * (_I + 1), last, state))
    return found


def _near_critical_enthalpy(state: State) -> float:
    """The library only approximates the density here, so a workbook could not repeat its figure."""
    density = reduced_densities(state)[-1]
    if not abs(density * _sum(_I, density, state) - reduced_pressure(state)) < NEWTON_TOLERANCE:
        return math.nan
    return if97.GAS_CONSTANT * state.kelvin * _sum(_I + _J, density, state)


def _sum(weights: Any, density: float, state: State) -> float:
    terms = _N * weights * density**_I * (CRITICAL_KELVIN / state.kelvin) ** _J
    return if97.REGION_3_LOGARITHM + float(terms.sum())
