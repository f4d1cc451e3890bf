"""How displaced units of one kind share the plant's output, each until its service ends (para. 8)."""

from collections.abc import Callable
from datetime import date

from methodologies.engine.inputs import Inputs
from methodologies.engine.quantities import Quantity, Term, add_up, mean

SHARES = "AMS-II.H para. 8(c)"


def historical_output(unit: Inputs) -> Quantity:
    if unit.choice("basis") != "history":
        return unit.value("historical_output")
    outputs = [record.value("output") for record in unit.records("history")]
    return unit.step(
        "Out_hist,i", "Output in a year, mean of the last years", mean(outputs), "MWh", "AMS-II.H para. 8(c)"
    )


def shares(owners: list[Inputs], outputs: Callable[[], list[Quantity]], cite: str) -> list[Quantity | None]:
    """Each one's part of the outputs, in order. None stands for the whole, for which no output is read."""
    if len(owners) == 1:
        return [None]
    parts = outputs()
    whole = add_up(parts, parts[0].unit)
    if whole.value == 0:
        owners[-1].refuse(
            "The historical outputs add up to zero, so they give no shares. Enter them.", "historical_output"
        )
    return [
        owner.step("s_i", "Share of the output", part / whole, "", cite)
        for owner, part in zip(owners, parts, strict=True)
    ]


def in_service_until(unit: Inputs, also_until: date = date.max) -> int:
    """The instant up to which a displaced unit earns credit in this vintage."""
    vintage, last_day = unit.vintage, unit.day("service_end")
    if last_day < vintage.period.end:
        unit.warn(
            "service-ended",
            f"Its service ended on {last_day}. From then on its share earns nothing.",
            "service_end",
        )
    return vintage.span_until(min(last_day, also_until)).end


def share_of(
    unit: Inputs, whole: Term, share: Quantity | None, symbol: str, label: str, measure: str = "MWh"
) -> Quantity:
    return unit.step(symbol, label, whole if share is None else whole * share, measure, SHARES)


def with_shares(units: list[Inputs]) -> list[tuple[Inputs, Quantity | None]]:
    found = shares(units, lambda: list(map(historical_output, units)), SHARES) if units else []
    return list(zip(units, found, strict=True))
