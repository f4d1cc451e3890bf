"""Readings so far from the rest that someone should look at them. They are pointed out, never changed."""

import numpy as np
from numpy.typing import NDArray

from methodologies.engine.series import Series

FACTOR = 5
_FEWEST = 6


def find_outliers(series: Series, *, is_flow: bool) -> NDArray[np.intp]:
    """A flow over five times its upper decile, by the hour; a state five spreads outside its deciles."""
    values = series.values
    if is_flow and not series.is_event:
        values = values / np.maximum(series.ends - series.starts, 1)
    running = values[values > 0] if is_flow else values
    if len(running) < _FEWEST:
        return np.zeros(0, np.intp)
    high = np.quantile(running, 0.9, method="lower")
    if is_flow:
        return np.flatnonzero(values > FACTOR * high)
    low = np.quantile(running, 0.1, method="higher")
    margin = FACTOR * max(high - low, 0.02 * abs(high))
    return (
        np.flatnonzero((values > high + margin) | (values < low - margin)) if margin else np.zeros(0, np.intp)
    )
