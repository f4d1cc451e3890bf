"""Net present value and internal rate of return. The first flow is at year 0, undiscounted."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from methodologies.engine.quantities import Quantity, Term, operation, step
from methodologies.engine.units import ONE, Unit, parse_unit

CITE = "TOOL27"
_LOWEST_RATE = -0.99


def money(currency: str, per: str = "") -> Unit:
    """Money has one dimension, and is shown under the name of the project's currency."""
    return replace(
        parse_unit(f"money/{per}" if per else "money"), text=f"{currency}/{per}" if per else currency
    )


def in_money(symbol: str, label: str, term: Term, unit: Unit, owner: str = "") -> Quantity:
    return step(symbol, label, term, unit, CITE, owner)


def present_value(rate: Quantity, flows: Sequence[Term]) -> Term:
    return operation("npv", flows[0].unit, rate.to(ONE), *flows)


def rates_of_return(flows: Sequence[float]) -> list[float]:
    """Every rate above -99 % at which the present value passes through zero, lowest first."""
    largest = max(map(abs, flows))
    if not largest:
        return []
    coefficients = np.array(
        [flow / largest if abs(flow) > 1e-13 * largest else 0.0 for flow in reversed(flows)]
    )
    discounts = [float(root.real) for root in np.roots(coefficients) if root.real > 0 and root.imag == 0]
    crossing = (
        x for x in discounts if np.prod(np.polyval(coefficients, [x * (1 - 1e-7), x * (1 + 1e-7)])) < 0
    )
    return sorted(rate for rate in (1 / x - 1 for x in crossing) if rate > _LOWEST_RATE)


@dataclass(frozen=True)
class RateOfReturn:
    """`figure` is None unless there is just one rate."""

    rates: tuple[float, ...]
    figure: Quantity | None

    def __str__(self) -> str:
        return describe_rates(self.rates)


def describe_rates(rates: Sequence[float]) -> str:
    shown = [f"{rate * 100:,.2f} %".replace("-", "\u2212") for rate in rates]
    if len(rates) > 1:
        return f"several ({', '.join(shown)}), so no one of them can be used"
    return shown[0] if rates else "none, as no rate brings the present value to zero"


def rate_of_return(symbol: str, label: str, flows: Sequence[Quantity]) -> RateOfReturn:
    rates = tuple(rates_of_return([flow.value for flow in flows]))
    if len(rates) != 1:
        return RateOfReturn(rates, None)
    # The formula holds a first guess, so that a spreadsheet finds the same rate.
    return RateOfReturn(
        rates, step(symbol, label, operation("irr", ONE, round(rates[0], 4), *flows), "%", CITE)
    )
