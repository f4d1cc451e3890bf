"""Checks that hold for the readings of any parameter."""

import math

import numpy as np

from methodologies.engine.calendar import DAY_SECONDS, Span
from methodologies.engine.case import Readings
from methodologies.engine.checks import Severity
from methodologies.engine.declarations import Frequency
from methodologies.engine.measurement import Measurement

_MEAN_MONTH_SECONDS = 365.25 / 12 * DAY_SECONDS


def check_readings(measurement: Measurement, window: Span) -> None:
    """Pass on what the file reader said, and list each estimate as a deviation."""
    assert isinstance(measurement.value, Readings)
    for check in measurement.value.checks:
        measurement.report(check.severity, check.code, check.message)
    series = measurement.series
    positions = series.positions(window)
    estimated: dict[str, list[int]] = {}
    for position, detail in sorted(series.details.items()):
        if detail.estimate and position in positions:
            estimated.setdefault(detail.estimate, []).append(position)
    for reason, found in estimated.items():
        when = measurement.when(Span(series.span_of(found[0]).start, series.span_of(found[-1]).end))
        what = (
            f"{when} is an estimate" if len(found) == 1 else f"{len(found):,} figures in {when} are estimates"
        )
        measurement.report(Severity.WARNING, "estimate", f"{what}, not read from a meter. Reason: {reason}")


def check_frequency(measurement: Measurement) -> None:
    """Warn of a constant, too few readings or too small a sample where the text asks for more."""
    parameter, value = measurement.parameter, measurement.value
    # A national default is reviewed, not measured.
    if parameter.frequency is None or value.provenance.data_source == "national":
        return
    asked = f"the methodology asks for it to be measured {parameter.frequency}"
    if not isinstance(value, Readings):
        if parameter.frequency is not Frequency.YEARLY:
            measurement.report(Severity.WARNING, "frequency", f"it is one constant, but {asked}.")
        return
    series, span = value.series, measurement.vintage.span
    positions = series.positions(span)
    wanted = math.ceil(round(span.seconds / _MEAN_MONTH_SECONDS) / parameter.frequency.months)
    if _periods_with_readings(measurement, parameter.frequency.months) < wanted:
        found = f"{len(positions):,} reading{'' if len(positions) == 1 else 's'}"
        measurement.report(
            Severity.WARNING, "frequency", f"it has {found} in {measurement.when(span)}, but {asked}."
        )
    if parameter.throughout and (holes := series.holes(span)):
        message = (
            f"it has no reading for {measurement.when(holes[0])}, so the mean of the others stands for that "
            "time."
        )
        measurement.report(Severity.WARNING, "frequency", message)
    sizes = [len(detail.sample) for position, detail in series.details.items() if position in positions]
    if parameter.samples and (len(sizes) < len(positions) or min(sizes) < parameter.samples):
        message = (
            f"the methodology asks for at least {parameter.samples} samples in each measurement. List them."
        )
        measurement.report(Severity.WARNING, "frequency", message)


def _periods_with_readings(measurement: Measurement, months: int) -> int:
    """How many runs of so many months have a reading of their own."""
    series, vintage = measurement.series, measurement.vintage
    positions = series.positions(vintage.span)
    edges = np.array([month.start for month in vintage.months[::months]])
    starts = series.starts[positions.start : positions.stop].clip(min=vintage.span.start)
    return len(np.unique(edges.searchsorted(starts, "right")))
