"""What one reading or constant may be: a figure, a sample, figures at several loads, or an estimate."""

import statistics
from collections.abc import Mapping
from typing import Any

from methodologies.casefile import shapes
from methodologies.casefile.figures import fitting_unit, parse_figure
from methodologies.engine.declarations import Form, Parameter
from methodologies.engine.errors import InputError
from methodologies.engine.series import Detail
from methodologies.engine.units import ONE, Unit

MAX_SAMPLE = 10_000
_HOURS = Parameter("hours", "Hours", units=("h",))


class Observer:
    """Reads the observations of one value into one unit: the one stated, or else that of the first."""

    def __init__(self, parameter: Parameter, unit_text: str | None) -> None:
        self.parameter = parameter
        self.unit_text = unit_text
        self.unit: Unit | None = None

    def read(self, raw: Any) -> tuple[float, Detail | None]:
        if self.parameter.form is Form.YES_NO:
            self.unit = ONE
            return float(shapes.yes_or_no(raw)), None
        if isinstance(raw, Mapping):
            estimate = shapes.mapping(raw, ("estimate", "reason"), ("estimate", "reason"))
            if not (reason := shapes.text(estimate["reason"])):
                raise InputError("An estimate needs its reason: say how the figure was arrived at.")
            return self._figure(estimate["estimate"]), Detail(estimate=reason)
        if not isinstance(raw, list | tuple):
            return self._figure(raw), None
        if raw and isinstance(raw[0], Mapping):
            return self._loads(list(raw))
        if not 2 <= len(raw) <= MAX_SAMPLE:
            raise InputError(
                f"A sample has from 2 to {MAX_SAMPLE:,} figures. Write a single figure with no brackets."
            )
        sample = tuple(map(self._figure, raw))
        return statistics.fmean(sample), Detail(sample=sample)

    def _loads(self, rows: list[Any]) -> tuple[float, Detail]:
        if not self.parameter.takes_loads:
            raise InputError(
                "Only an efficiency may be given at several loads. Write a figure, or a list of figures."
            )
        loads = []
        for number, raw in enumerate(rows, 1):
            with shapes.at(f"load {number}"):
                row = shapes.mapping(raw, ("value", "hours"), ("value", "hours"))
                hours, unit = parse_figure(_HOURS, row["hours"], "h")
                loads.append((self._figure(row["value"]), unit.convert(hours, "h")))
        if not (all_hours := sum(hours for _, hours in loads)) > 0:
            raise InputError("The hours of the loads add up to zero. Give the time spent at each.")
        return sum(figure * hours for figure, hours in loads) / all_hours, Detail(loads=tuple(loads))

    def _figure(self, raw: Any) -> float:
        figure, unit = parse_figure(self.parameter, raw, self.unit_text)
        if self.unit is None:
            self.unit = fitting_unit(self.parameter, self.unit_text) if self.unit_text else unit
        if unit.gross != self.unit.gross:
            raise InputError("Gross and net figures are mixed. Give them all on one basis.")
        return unit.convert(figure, self.unit)


def observation_document(figure: float, detail: Detail | None) -> Any:
    if detail is None:
        return int(figure) if figure.is_integer() and abs(figure) < 1e15 else figure
    if detail.estimate:
        return {"estimate": figure, "reason": detail.estimate}
    return [{"value": value, "hours": hours} for value, hours in detail.loads] or list(detail.sample)
