"""What a methodology hands back for one vintage."""

from dataclasses import dataclass

from methodologies.engine.quantities import Quantity


@dataclass(frozen=True)
class ScaleLimit:
    """A small-scale limit for the vintage. It bounds `measure`, or the reductions where that is None."""

    limit: Quantity
    measure: Quantity | None = None


@dataclass(frozen=True)
class Emissions:
    baseline: Quantity
    project: Quantity
    leakage: Quantity
    scale_limit: ScaleLimit | None = None
