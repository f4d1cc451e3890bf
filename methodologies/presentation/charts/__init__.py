"""Charts as SVG with no script or style sheet. A template writes `{{ chart.html }}`; a file, `.svg()`."""

from methodologies.presentation.charts.bars import BarChart, Bars
from methodologies.presentation.charts.canvas import FIGURE_COLOURS, PALETTE
from methodologies.presentation.charts.timeline import Timeline
from methodologies.presentation.charts.tornado import Swing, Tornado

__all__ = ["FIGURE_COLOURS", "PALETTE", "BarChart", "Bars", "Swing", "Timeline", "Tornado"]
