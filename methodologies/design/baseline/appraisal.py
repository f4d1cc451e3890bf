"""The investment analysis: which alternative leads, by how much, and whether the lead holds."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from methodologies.design.baseline.cash_flows import Appraiser, CashFlow, Item
from methodologies.design.baseline.investment_questions import LEAST_VARIATION
from methodologies.design.baseline.procedures import PROJECT, Alternative, Procedure, Spending
from methodologies.design.entries import Entries
from methodologies.design.finance import RateOfReturn, in_money, present_value, rate_of_return
from methodologies.engine.quantities import Quantity

MATERIAL_SHARE = 0.2
NOT_INVESTING = Alternative("benchmark", "Earning the benchmark elsewhere", Spending.NONE)


@dataclass(frozen=True)
class Sensitivity:
    """One input lowered and raised. `break_even` is the change that wipes out the lead, if any can."""

    label: str
    share: float
    leads: tuple[float, float]
    npvs: tuple[dict[str, float], dict[str, float]]
    break_even: float | None


@dataclass(frozen=True)
class Return:
    """Of the project over the best other alternative."""

    flows: list[Quantity]
    npv: Quantity
    irr: RateOfReturn


class Appraisal:
    def __init__(self, procedure: Procedure, entries: Entries, crediting_years: int) -> None:
        self._appraiser = appraiser = Appraiser(procedure, entries)
        self.currency, self.rate = appraiser.currency, appraiser.rate
        self.by_benchmark = procedure.comparison(entries.answers) == "irr"
        alternatives = procedure.appraised(entries.answers) + [NOT_INVESTING] * self.by_benchmark
        self.cash_flows = {each.key: appraiser.cash_flow(each) for each in alternatives}
        remaining = alternatives if self.by_benchmark else procedure.remaining(entries.answers)
        self._contenders = [each.key for each in remaining]
        self.variation = entries.quantity("variation", default=LEAST_VARIATION).figure()
        self.crediting_years = min(crediting_years, appraiser.years)

        ranked = sorted(self.cash_flows.values(), key=lambda each: -each.npv.value)
        others = [each for each in ranked if each.alternative.key != PROJECT]
        self.best_other = others[0]
        self.rival = self.cash_flows.get(PROJECT) or others[1]
        label = "Lead in net present value over " + (
            "the project" if PROJECT in self.cash_flows else "the next"
        )
        self.lead = in_money("ΔNPV", label, self.best_other.npv - self.rival.npv, appraiser.money)

    @cached_property
    def returns(self) -> dict[str, Return]:
        """`without` and `with` credits; empty where a barrier has ruled the project out."""
        if PROJECT not in self.cash_flows:
            return {}
        unit, revenue = self._appraiser.money, self._appraiser.credit_revenue
        extra = [
            in_money(f"ΔCF_{year}", f"Extra cash flow of the project in year {year}", own - other, unit)
            for year, (own, other) in enumerate(zip(self.rival.flows, self.best_other.flows, strict=True))
        ]
        credited = [
            in_money(
                f"ΔCF_CER,{year}",
                f"Extra cash flow with credits in year {year}",
                flow + revenue if 0 < year <= self.crediting_years else flow,
                unit,
            )
            for year, flow in enumerate(extra)
        ]
        return {
            name: Return(
                flows,
                in_money(
                    f"NPV_{name}",
                    f"Project's gain in NPV, {name} credits",
                    present_value(self.rate, flows),
                    unit,
                ),
                rate_of_return(f"IRR_{name}", f"Internal rate of return, {name} credits", flows),
            )
            for name, flows in (("without", extra), ("with", credited))
        }

    @cached_property
    def sensitivities(self) -> list[Sensitivity]:
        """The investment, and each input that makes over a fifth of an alternative's costs or revenues."""
        varied: dict[Quantity, tuple[Item, float]] = {}
        for cash_flow in self.cash_flows.values():
            for item in cash_flow.items:
                # With no sales, a residual value is all the revenue; it is weighed against the costs.
                is_cost = item.is_cost or not self._appraiser.procedure.sells_output
                whole = sum(each.total for each in cash_flow.items if each.is_cost == is_cost)
                share = item.total / whole if whole else 0.0
                is_material = share > MATERIAL_SHARE + 1e-12 or (item.is_investment and share > 0)
                if is_material and share > varied.get(item.driver, (item, 0.0))[1]:
                    varied[item.driver] = item, share
        found = [self._sensitivity(item, share) for item, share in varied.values()]
        return sorted(found, key=lambda each: -abs(each.leads[1] - each.leads[0]))

    def _sensitivity(self, item: Item, share: float) -> Sensitivity:
        driver = item.driver
        low, high = (self._npvs({driver: driver.value * (1 + side * self.variation)}) for side in (-1, 1))
        lowered, raised = (
            n[self.best_other.alternative.key] - n[self.rival.alternative.key] for n in (low, high)
        )
        # A present value is linear in each of these inputs.
        slope = (raised - lowered) / (2 * self.variation)
        change = -self.lead.value / slope if abs(slope) > 1e-9 * abs(item.total) else -math.inf
        owner = self.cash_flows.get(driver.component)
        label = f"{item.name}: {owner.alternative.label}" if owner else item.name
        return Sensitivity(label, share, (lowered, raised), (low, high), change if change >= -1 else None)

    def _npvs(self, changes: Mapping[Quantity, float]) -> dict[str, float]:
        return {key: each.npv.with_changes(changes) for key, each in self.cash_flows.items()}

    @cached_property
    def _outcomes(self) -> list[dict[str, float]]:
        return [self._npvs({}), *(npvs for each in self.sensitivities for npvs in each.npvs)]

    def leaders_in(self, outcomes: Sequence[Mapping[str, float]]) -> list[Alternative]:
        """Each alternative that comes first, alone or jointly, as things stand or in any of the outcomes."""
        keys = [
            key
            for npvs in (self._npvs({}), *outcomes)
            for key in self._contenders
            if not any(_is_above(npvs[other], npvs[key]) for other in self._contenders)
        ]
        return [self.cash_flows[key].alternative for key in dict.fromkeys(keys)]

    @property
    def leaders(self) -> list[Alternative]:
        return self.leaders_in(self._outcomes)

    def always_beats_project(self, key: str) -> bool:
        return all(_is_above(npvs[key], npvs[PROJECT]) for npvs in self._outcomes)

    @property
    def ranked(self) -> list[CashFlow]:
        return sorted(self.cash_flows.values(), key=lambda each: -each.npv.value)

    @property
    def figures(self) -> list[Quantity]:
        """The results, for a derivation to start from."""
        returns = (figure for each in self.returns.values() for figure in (each.npv, each.irr.figure))
        return [
            self.lead,
            *(each.npv for each in self.ranked if each.items),
            *(each for each in returns if each is not None),
        ]


def _is_above(one: float, other: float) -> bool:
    return one > other and not math.isclose(one, other, rel_tol=1e-12)
