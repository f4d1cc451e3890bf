"""Comparisons that decide which equation or default applies.

A derivation holds only the branch that was taken. It also holds the margin by which each comparison came out
as it did, so that a workbook can tell when a changed input would have taken the other.
"""

from methodologies.engine.quantities import Quantity, Term, step

CITE = "Decides a choice"


def margin(label: str, figure: Term, limit: Term, component: str = "") -> Quantity:
    """The choice stands while this stays above zero, or stays at or below it."""
    return step("Margin", label, figure - limit, figure.unit, CITE, component)
