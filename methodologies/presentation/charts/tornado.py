"""How far each input moves a result, the strongest first."""

from collections.abc import Sequence
from dataclasses import dataclass

from methodologies.presentation.charts import canvas
from methodologies.presentation.charts.canvas import Chart, Scale
from methodologies.presentation.markup import Markup
from methodologies.presentation.numbers import format_number, format_quantity, format_unit

_ROW_HEIGHT = 38
_TOP = 22
_COLOURS = (canvas.PALETTE[1], canvas.PALETTE[0])


@dataclass(frozen=True)
class Swing:
    """The result with one input lowered, and with it raised."""

    label: str
    lowered: float
    raised: float


@dataclass(frozen=True)
class Tornado(Chart):
    """`base` is the result as it stands; `threshold` is a line to compare with, such as a benchmark."""

    title: str
    base: float
    swings: Sequence[Swing]
    unit: str = ""
    names: tuple[str, str] = ("Input lowered", "Input raised")
    threshold: float | None = None
    threshold_name: str = "Threshold"

    @property
    def _ranked(self) -> list[Swing]:
        return sorted(self.swings, key=lambda s: -abs(s.raised - self.base) - abs(s.lowered - self.base))

    def describe(self) -> str:
        swings = (
            f"{swing.label}: {format_number(swing.lowered)} to {format_number(swing.raised)}."
            for swing in self._ranked
        )
        return " ".join((f"As it stands: {format_quantity(self.base, self.unit)}.", *swings))

    def _marker(self, x: float, colour: str) -> list[Markup]:
        """An upright line with gaps, so that it strikes out no label."""
        tops = range(_TOP, _TOP + _ROW_HEIGHT * len(self.swings), _ROW_HEIGHT)
        return [canvas.line(x, top + 17, x, top + _ROW_HEIGHT, colour) for top in tops]

    def _draw(self, width: int) -> tuple[list[Markup], float]:
        figures = [self.base, *(end for swing in self.swings for end in (swing.lowered, swing.raised))]
        figures += [] if self.threshold is None else [self.threshold]
        x = Scale.around(figures, 34, width - 34, steps=max(width // 130, 2))
        bottom = _TOP + _ROW_HEIGHT * len(self.swings) + 4
        shapes, labels = [], []
        for tick in x.ticks:
            shapes += [
                canvas.line(x(tick), _TOP, x(tick), bottom),
                canvas.text(format_number(tick), x(tick), bottom + 15, "middle"),
            ]
        for number, swing in enumerate(self._ranked):
            top = _TOP + _ROW_HEIGHT * number
            labels.append(canvas.text(canvas.shortened(swing.label, width), 0, top + 14, colour=canvas.INK))
            same_side = (swing.lowered - self.base) * (swing.raised - self.base) > 0
            for side, end in enumerate((swing.lowered, swing.raised)):
                ys = (top + 19 + 8 * side, top + 27 + 8 * side) if same_side else (top + 19, top + 35)
                tip = f"{swing.label}, {self.names[side]}: {format_quantity(end, self.unit)}"
                shapes.append(canvas.block((x(self.base), x(end)), ys, _COLOURS[side], tip))
        label = format_quantity(self.base, self.unit)
        half = canvas.text_width(label) / 2
        shapes += [
            canvas.line(x(self.base), _TOP - 5, x(self.base), _TOP + 1, canvas.INK),
            *self._marker(x(self.base), canvas.INK),
            canvas.text(label, min(max(x(self.base), half), width - half), _TOP - 9, "middle", canvas.INK),
        ]
        keys = [(name, colour, False) for name, colour in zip(self.names, _COLOURS, strict=True)]
        if self.threshold is not None:
            shapes += self._marker(x(self.threshold), canvas.ALERT)
            name = f"{self.threshold_name}: {format_number(self.threshold)} {format_unit(self.unit)}"
            keys.append((name, canvas.ALERT, False))
        key_shapes, height = canvas.legend(keys, bottom + 24, width)
        return shapes + labels + key_shapes, height  # labels lie over the lines
