"""Bars side by side or stacked, above and below zero."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from methodologies.presentation.charts import canvas
from methodologies.presentation.charts.canvas import Chart, Scale
from methodologies.presentation.markup import Markup
from methodologies.presentation.numbers import format_number, format_quantity

_TOP = 26
_WIDEST_BAR = 64
_MOST_DESCRIBED = 24


@dataclass(frozen=True)
class Bars:
    """A value for each category; None or NaN where there is none. Pale bars mark what is provisional."""

    name: str
    values: Sequence[float | None]
    colour: str = ""
    pale: bool = False

    def at(self, position: int) -> float | None:
        value = self.values[position]
        return value if value is not None and math.isfinite(value) else None


@dataclass(frozen=True)
class BarChart(Chart):
    title: str
    categories: Sequence[str]
    series: Sequence[Bars]
    unit: str = ""
    stacked: bool = False
    height: int = 190
    legend: Sequence[canvas.Key] = ()  # in place of a key for each series

    def describe(self) -> str:
        return " ".join(
            f"{category}: "
            + "; ".join(
                f"{bars.name} {format_quantity(bars.at(position), self.unit)}" for bars in self.series
            )
            + "."
            for position, category in enumerate(self.categories[:_MOST_DESCRIBED])
        )

    def _extents(self, position: int) -> Iterator[tuple[int, float, float]]:
        """For each bar of a category: the number of its series, and the figures that it runs between."""
        reached = {True: 0.0, False: 0.0}
        for number, bars in enumerate(self.series):
            if (value := bars.at(position)) is not None:
                base = reached[value >= 0] if self.stacked else 0.0
                reached[value >= 0] = base + value
                yield number, base, base + value

    def _colour(self, number: int) -> str:
        return self.series[number].colour or canvas.PALETTE[number % len(canvas.PALETTE)]

    def _draw(self, width: int) -> tuple[list[Markup], float]:
        extents = [list(self._extents(position)) for position in range(len(self.categories))]
        bottom = _TOP + self.height
        scale = Scale.around([0, *(end for bars in extents for _, _, end in bars)], bottom, _TOP)
        shapes, left = canvas.value_axis(scale, self.unit, width)
        slot = (width - left) / max(len(self.categories), 1)
        columns = 1 if self.stacked else max(len(self.series), 1)
        bar = min(slot * 0.8 / columns, _WIDEST_BAR)
        labels = [canvas.shortened(category, max(slot - 4, 70)) for category in self.categories]
        every = math.ceil((max(map(canvas.text_width, labels), default=0) + 4) / slot)
        for position, category in enumerate(self.categories):
            middle = left + slot * (position + 0.5)
            for number, start, end in extents[position]:
                x = middle - bar * columns / 2 + (0 if self.stacked else bar * number)
                bars = self.series[number]
                tip = f"{category}, {bars.name}: {format_quantity(end - start, self.unit)}"
                xs, ys = (x + bar * 0.04, x + bar * 0.96), (scale(start), scale(end))
                if start != end:
                    shapes.append(canvas.block(xs, ys, self._colour(number), tip, pale=bars.pale))
                figure = format_number(end, digits=3)
                if not self.stacked and canvas.text_width(figure) <= (bar if columns > 1 else slot):
                    y = scale(max(end, 0)) - 4
                    shapes.append(canvas.text(figure, x + bar / 2, y, "middle", canvas.INK))
            if position % every == 0:
                x = min(middle, width - canvas.text_width(labels[position]) / 2)
                shapes.append(canvas.text(labels[position], x, bottom + 16, "middle"))
        keys = [(bars.name, self._colour(number), bars.pale) for number, bars in enumerate(self.series)]
        key_shapes, height = canvas.legend(self.legend or (keys if keys[1:] else []), bottom + 24, width)
        return shapes + key_shapes, height
