"""How large a sample must be, and how many must be approached to get it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from methodologies.engine.errors import InputError
from methodologies.tools.sampling import relative_precision, sample_size

_OTHER_SIZES = (0.5, 0.75, 1, 1.5, 2)


class Precision(NamedTuple):
    size: int
    percent: float


@dataclass(frozen=True)
class SamplePlan:
    size: int
    to_approach: int
    is_beyond_population: bool
    precisions: list[Precision]


def plan_sample(
    mean: float, deviation: float, population: int | None = None, response: float | None = None
) -> SamplePlan:
    """`response` is the share, in per cent, that will give a usable reading; by default all."""
    if response is not None and not 1 < response <= 100:
        raise InputError("Give a percentage above 1 and up to 100, such as 80.", "response")
    size = sample_size(mean, deviation, population)
    to_approach = math.ceil(round(size * 100 / (response or 100), 9))
    sizes = {int(min(max(2, round(size * factor)), population or math.inf)) for factor in _OTHER_SIZES}
    return SamplePlan(
        size,
        to_approach,
        is_beyond_population=population is not None and to_approach > population,
        precisions=[
            Precision(n, 100 * relative_precision(mean, deviation, n, population)) for n in sorted(sizes)
        ],
    )
