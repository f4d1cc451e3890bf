"""Meters against invoices and stock."""

from methodologies.engine.case import Readings
from methodologies.engine.conditions import ALWAYS, Condition, Is
from methodologies.engine.declarations import Form, Parameter, Role
from methodologies.engine.inputs import Inputs
from methodologies.engine.quantities import Term

# Two measures of one thing that differ by more than this are queried (our convention).
AGREEMENT = 0.05

CROSS_CHECKS = Parameter(
    "cross_checks",
    "Will you also enter invoices and stock, to cross-check the meters?",
    Form.YES_NO,
    section="Quality control",
    default=False,
    implied_by=("purchased", "opening_stock", "closing_stock", "EG_invoiced", "EC_invoiced"),
    help="They never change the result. A difference of over 5 % from the meter gives a warning.",
)


def invoiced(key: str, label: str, units: tuple[str, ...], when: Condition = ALWAYS) -> Parameter:
    return Parameter(
        key,
        label,
        role=Role.FLOW,
        units=units,
        required=False,
        when=when & Is("cross_checks"),
        section="Quality control",
    )


def stock_parameters(what: str, units: tuple[str, ...]) -> tuple[Parameter, ...]:
    stocks = (("opening_stock", "in stock at the start"), ("closing_stock", "in stock at the end"))
    return (
        invoiced("purchased", f"{what} bought, by the invoices", units),
        *(
            Parameter(
                key,
                f"{what} {when}",
                role=Role.PROPERTY,
                units=units,
                required=False,
                when=Is("cross_checks"),
                section="Quality control",
                help="Of each reading's interval; the first and the last of a year are used.",
            )
            for key, when in stocks
        ),
    )


def check_against_purchases(inputs: Inputs, metered: Term, key: str = "purchased") -> None:
    """Compare a metered quantity with what was invoiced, plus what was drawn from stock."""
    if not inputs.has_value(key):
        return
    balance: Term = inputs.flow(key, cross_check=True).total
    has_stock = key == "purchased" and inputs.has_value("opening_stock") and inputs.has_value("closing_stock")
    terms = [
        balance,
        *([_stock(inputs, "opening_stock", 0), _stock(inputs, "closing_stock", -1)] if has_stock else []),
    ]
    label = inputs.parameters[key].label
    if not all(term.unit.is_like(metered.unit) for term in terms):
        inputs.warn(
            "meter-invoice",
            f"{label} cannot be compared with the meter. Give it in a unit like {metered.unit}.",
            key,
        )
        return
    if has_stock:
        balance = balance + terms[1] - terms[2]
    if differ(metered, balance, AGREEMENT):
        basis = "invoices and stock give" if has_stock else "the invoices give"
        message = (
            f"The meter gives {metered} in {inputs.vintage.year}, but {basis} {balance.to(metered.unit)}."
        )
        inputs.warn("meter-invoice", f"{message} The meter's figure is used; explain the difference.", key)


def differ(figure: Term, other: Term, tolerance: float) -> bool:
    return figure.exceeds(other * (1 + tolerance)) or (other * (1 - tolerance)).exceeds(figure)


def _stock(inputs: Inputs, key: str, which: int) -> Term:
    measurement = inputs.measurement(key)
    if not isinstance(measurement.value, Readings):
        return measurement.constant()
    return measurement.reading(measurement.series.positions(inputs.vintage.span)[which])
