"""One input of the investment analysis lowered and raised, as steps of the derivation."""

from collections.abc import Mapping
from dataclasses import dataclass

from methodologies.design.baseline.cash_flows import CashFlow, Item, net_flow
from methodologies.design.finance import CITE, in_money, present_value
from methodologies.engine.quantities import Quantity, Term, add_up, step

SIDES = ("lowered", "raised")


@dataclass(frozen=True)
class Outcome:
    """With the input at one end of its range. `npvs` are by alternative."""

    npvs: dict[str, Quantity]
    lead: Quantity


@dataclass(frozen=True)
class Sensitivity:
    """`change` is that of the input which wipes out the lead; None where the lead does not depend on it."""

    label: str
    share: Quantity
    outcomes: tuple[Outcome, ...]  # as SIDES
    change: Quantity | None

    @property
    def break_even(self) -> float | None:
        """None too where the input would have to fall below zero."""
        return self.change.figure() if self.change is not None and self.change.figure() >= -1 else None

    @property
    def figures(self) -> list[Quantity]:
        varied = (figure for each in self.outcomes for figure in (*each.npvs.values(), each.lead))
        return [self.share, *varied, *([] if self.change is None else [self.change])]


@dataclass(frozen=True)
class Contest:
    """`lead` is the net present value of `leader` less that of `rival`, which are keys of `cash_flows`."""

    cash_flows: Mapping[str, CashFlow]
    leader: str
    rival: str
    lead: Quantity
    rate: Quantity
    variation: Quantity

    def vary(self, item: Item, share: Term) -> Sensitivity:
        """A present value is linear in the input, so only the part of it that rests on the input is varied."""
        owner = self.cash_flows.get(item.driver.component)
        label = f"{item.name}: {owner.alternative.label}" if owner else item.name
        parts = {
            key: self._resting_on(item.driver, label, each)
            for key, each in self.cash_flows.items()
            if any(other.driver is item.driver and other.amounts for other in each.items)
        }
        signed = [parts[self.leader]] if self.leader in parts else []
        slope = add_up(signed, self.lead.unit)
        slope = slope - parts[self.rival] if self.rival in parts else slope
        change = None
        if abs(slope.value) > 1e-9 * abs(item.total.value):
            change = step("x_even", f"Break-even change ({label})", (0 - self.lead) / slope, "%", CITE)
        return Sensitivity(
            label,
            step("s", f"Share of costs or revenues ({label})", share, "%", CITE),
            tuple(self._outcome(side, label, parts) for side in SIDES),
            change,
        )

    def _resting_on(self, driver: Quantity, label: str, cash_flow: CashFlow) -> Quantity:
        items, unit = [each for each in cash_flow.items if each.driver is driver], self.lead.unit
        flows = [net_flow(items, year, unit) for year in range(len(cash_flow.flows))]
        name = f"Present value that rests on the input ({label})"
        return in_money("PV", name, present_value(self.rate, flows), unit, cash_flow.alternative.key)

    def _outcome(self, side: str, label: str, parts: Mapping[str, Quantity]) -> Outcome:
        unit, npvs = self.lead.unit, {key: each.npv for key, each in self.cash_flows.items()}
        for key, part in parts.items():
            swing = part * self.variation
            varied = npvs[key] - swing if side == SIDES[0] else npvs[key] + swing
            npvs[key] = in_money(
                f"NPV_{side}", f"Net present value, input {side} ({label})", varied, unit, key
            )
        lead = npvs[self.leader] - npvs[self.rival]
        return Outcome(npvs, in_money(f"ΔNPV_{side}", f"Lead, input {side} ({label})", lead, unit))
