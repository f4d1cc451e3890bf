"""How large a sample must be."""

from methodologies.engine.errors import InputError
from methodologies.engine.operators import OPERATORS
from methodologies.engine.samples import CONFIDENCE, PRECISION

LARGEST_SAMPLE = 10**7


def relative_precision(mean: float, deviation: float, size: int, population: int | None = None) -> float:
    """What a sample of this size would achieve at 90 % confidence."""
    finite = max(0.0, 1 - size / population) if population else 1.0
    t_value = OPERATORS["t_quantile"]((1 + CONFIDENCE) / 2, size - 1)
    return float(t_value * finite**0.5 * deviation / size**0.5 / mean)


def sample_size(mean: float, deviation: float, population: int | None = None) -> int:
    """The smallest sample that reaches 90/10, given the expected mean and standard deviation."""
    if not (mean > 0 and deviation >= 0) or (population is not None and population < 2):
        raise InputError(
            "The mean must be above zero, the deviation not below zero, and the population at least 2."
        )
    too_small, enough = 1, population or LARGEST_SAMPLE
    if not relative_precision(mean, deviation, enough, population) <= PRECISION:
        raise InputError(
            "The deviation is too large beside the mean for any sample. Check that both are in one unit."
        )
    while enough - too_small > 1:
        middle = (too_small + enough) // 2
        if relative_precision(mean, deviation, middle, population) <= PRECISION:
            enough = middle
        else:
            too_small = middle
    return enough
