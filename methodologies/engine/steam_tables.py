"""Water and steam by IAPWS-IF97, in MPa, °C and kJ/kg, for one state or an array of them."""

from collections.abc import Callable
from typing import Any

import numpy as np
import seuif97

from methodologies.engine.errors import InputError

_LIQUID, _VAPOUR = 0, 1
_CRITICAL_PRESSURE, _CRITICAL_TEMPERATURE = 22.064, 373.946


def _lookup(function: Callable[..., float], state: str, *arguments: Any) -> Any:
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
    return _lookup(_boiling_point, "Steam at {:g} MPa", pressure)


def _boiling_point(pressure: float) -> float:
    return float(seuif97.px2t(pressure, _VAPOUR)) if pressure < _CRITICAL_PRESSURE else _CRITICAL_TEMPERATURE


def steam_enthalpy(pressure: Any, temperature: Any = None) -> Any:
    """Saturated steam, unless a temperature above saturation is given."""
    if temperature is None:
        return _lookup(lambda p: seuif97.px2h(p, _VAPOUR), "Steam at {:g} MPa", pressure)
    return _lookup(_steam_enthalpy, "Steam at {:g} MPa and {:g} °C", pressure, temperature)


def _steam_enthalpy(pressure: float, temperature: float) -> float:
    if pressure >= _CRITICAL_PRESSURE:
        return float(seuif97.pt2h(pressure, temperature))
    saturated: float = seuif97.px2h(pressure, _VAPOUR)
    if temperature <= seuif97.px2t(pressure, _VAPOUR):
        return saturated
    enthalpy: float = seuif97.pt2h(pressure, temperature)
    return max(enthalpy, saturated) if enthalpy > 0 else enthalpy


def water_enthalpy(temperature: Any) -> Any:
    """Saturated liquid."""
    return _lookup(lambda t: seuif97.tx2h(t, _LIQUID), "Water at {:g} °C", temperature)
