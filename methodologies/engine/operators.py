"""The operations that a formula may hold, and how each is evaluated.

A formula is a number, a reference to a quantity, or a sequence `(operator, operand, ...)`.
"""

import math
import statistics
from collections.abc import Callable
from functools import reduce
from operator import add, mul, sub, truediv
from typing import Any

import numpy as np

from methodologies.engine import steam_tables

Formula = Any


def _t_quantile(probability: float, degrees_of_freedom: float) -> float:
    from scipy.special import stdtrit  # imported late: few cases have samples

    return float(stdtrit(degrees_of_freedom, probability))


def _present_value(rate: float, *flows: float) -> float:
    return float(sum(flow / (1 + rate) ** year for year, flow in enumerate(flows)))


def _rate_of_return(guess: float, *flows: float) -> float:
    from scipy.optimize import newton

    return float(newton(lambda rate: _present_value(rate, *flows), guess, tol=1e-13, maxiter=200))


def _if_at_least(left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    chosen = np.where(left >= right, then, otherwise)
    return chosen if chosen.ndim else float(chosen)


# The steam tables. A spreadsheet has no function for them, so a workbook works them out on a sheet of their own.
LOOKUPS: dict[str, Callable[..., Any]] = {
    "saturation_temperature": steam_tables.saturation_temperature,
    "steam_enthalpy": steam_tables.steam_enthalpy,
    "water_enthalpy": steam_tables.water_enthalpy,
}

OPERATORS: dict[str, Callable[..., Any]] = {
    "add": lambda *terms: reduce(add, terms),
    "subtract": sub,
    "multiply": mul,
    "divide": truediv,
    "power": pow,
    "convert": lambda figure, factor, offset=0.0: figure * factor + offset,  # a change of unit
    "min": lambda *terms: min(terms),
    "max": lambda *terms: max(terms),
    "abs": abs,
    "sqrt": math.sqrt,
    "round": lambda figure, places: round(figure, int(places)),
    "floor": lambda figure: float(math.floor(figure)),
    "mean": lambda *terms: statistics.fmean(terms),
    "stdev": lambda *terms: statistics.stdev(terms),  # of a sample
    "t_quantile": _t_quantile,  # one-sided
    "if_at_least": _if_at_least,
    "npv": _present_value,  # the first flow is at year 0, undiscounted
    "irr": _rate_of_return,
    **LOOKUPS,
}


def evaluate(formula: Formula, value_of: Callable[[Any], Any]) -> Any:
    """The value of a formula, given those of the quantities that it refers to. Arrays work too."""
    if isinstance(formula, int | float):
        return formula
    if isinstance(formula, tuple | list):
        return OPERATORS[formula[0]](*(evaluate(operand, value_of) for operand in formula[1:]))
    return value_of(formula)


def references(formula: Formula) -> list[Any]:
    """The quantities that a formula refers to, once each, in order of appearance."""
    if isinstance(formula, tuple | list):
        return list(dict.fromkeys(found for operand in formula[1:] for found in references(operand)))
    return [] if formula is None or isinstance(formula, int | float) else [formula]
