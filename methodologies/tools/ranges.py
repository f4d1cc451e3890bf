"""Given values against the ranges in which they are expected."""

from methodologies.engine.case import Constant
from methodologies.engine.inputs import Inputs
from methodologies.engine.quantities import Term, highest, literal, lowest

SLIP = 10  # a figure that is off by this factor or more is taken for a slip of the unit
WELL_OUTSIDE = 3


def check_range(inputs: Inputs, key: str, lower: Term, upper: Term, whose: str) -> None:
    """Hold a given constant, or each reading of the vintage, to a range. A default is not checked."""
    value = inputs.raw(key)
    if value is None:
        return
    if isinstance(value, Constant):
        figures, unit = [value.value], value.unit
    else:
        readings = value.series.cut_to(inputs.vintage.span)
        figures, unit = [readings.values.min(), readings.values.max()] if len(readings) else [], readings.unit
    for figure in figures:
        if unit.is_like(lower.unit):
            term = literal(figure * (value.net_to_gross or 1.0), unit)
            check_figure(inputs, key, inputs.parameters[key].label, term, lower, upper, whose)


def check_figure(
    inputs: Inputs, key: str, label: str, figure: Term, lower: Term, upper: Term, whose: str
) -> None:
    low, high = lower.figure(figure.unit), upper.figure(figure.unit)
    if not (lower.exceeds(figure) or figure.exceeds(upper)):
        return
    found = f"{label} is {figure}, outside {whose} range of {low:,.4g} to {high:,.4g} {figure.unit}".strip()
    # A slip is ten times some figure in the range; of a wide range, it must also be well outside.
    too_high = not highest(lower * SLIP, upper * WELL_OUTSIDE).exceeds(figure)
    if too_high or (low > 0 and not figure.exceeds(lowest(upper / SLIP, lower / WELL_OUTSIDE))):
        inputs.error("out-of-range", f"{found}. {_likely_slip(figure, (low + high) / 2)}", key)
    else:
        inputs.warn("out-of-range", f"{found}. Check it, and keep the evidence that supports it.", key)


def check_plausible(
    inputs: Inputs, key: str, range_key: str, figure: Term | None = None, label: str = ""
) -> None:
    """Against a row of the table of plausible ranges: the value itself, or a `figure` that follows from it."""
    if bounds := plausible_range(inputs, range_key):
        if figure is None:
            check_range(inputs, key, *bounds, "the usual")
        else:
            check_figure(inputs, key, label, figure, *bounds, "the usual")


def plausible_range(inputs: Inputs, range_key: str) -> tuple[Term, Term] | None:
    return table_range(inputs, "plausible-range", range_key)


def table_range(inputs: Inputs, table: str, key: str) -> tuple[Term, Term] | None:
    row = inputs.vintage.find_row(table, key)
    if row is None or row.lower is None or row.upper is None:
        return None
    return literal(row.lower, row.unit), literal(row.upper, row.unit)


def _likely_slip(figure: Term, typical: float) -> str:
    if figure.value == 0:
        return "Enter the real figure, or leave it out."
    ratio = max(figure.value / typical, typical / figure.value)
    way = "large" if figure.value > typical else "small"
    slips = {
        10: "a misplaced decimal point",
        100: "a misplaced decimal point",
        239: "kcal for kJ",
        1000: "a prefix, such as MJ for GJ or kg for t",
        10**6: "two prefixes, such as MJ for TJ",
    }
    factor = min(slips, key=lambda each: max(each / ratio, ratio / each))
    return f"It is about {factor:,} times too {way}: the unit has probably slipped, by {slips[factor]}."
