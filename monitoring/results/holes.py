"""The series of a run that have holes, drawn so that the missing time is plain to see."""

from dataclasses import dataclass

from methodologies.engine.calendar import describe_duration, describe_span, find_zone, interval_key
from methodologies.presentation.charts import Timeline
from monitoring.entry.links import place_url
from monitoring.meters.subjects import Subjects
from monitoring.models import Period, Run
from monitoring.readings.blocks import load_blocks
from monitoring.readings.stored import rows_in
from monitoring.runs.cases import blocks_of

MOST_SERIES = 4
MOST_HOLES = 8


@dataclass(frozen=True)
class SeriesWithHoles:
    label: str
    missing: str
    share: float  # of the period, in per cent
    holes: list[tuple[str, str]]  # when, and where to fill it
    further: int
    chart: Timeline


def series_with_holes(period: Period, run: Run) -> list[SeriesWithHoles]:
    """The first few that have the check `gap`, from the run's own readings."""
    places = list(dict.fromkeys(c.place for c in run.result.checks if c.code == "gap" and c.place))[
        :MOST_SERIES
    ]
    if not places:
        return []
    wanted = [
        (place, channel, hashes)
        for (component, key, channel), hashes in blocks_of(run.inputs).items()
        for place in places
        if (place.component, place.key) == (component, key) and hashes
    ]
    blocks = load_blocks(sha for _, _, hashes in wanted for sha in hashes)
    subjects, zone, span = Subjects(period.project), find_zone(period.project.timezone), period.span
    found = []
    for place, channel, hashes in wanted:
        rows = rows_in((blocks[sha] for sha in hashes), span)
        if len(rows) and (holes := (series := rows.as_series()).holes(span)):
            label = subjects.label(place) + (f" ({channel})" if channel else "")
            seconds = sum(hole.seconds for hole in holes)
            listed = [
                (describe_span(hole, zone), place_url(period, place, interval_key(hole, zone)))
                for hole in holes[:MOST_HOLES]
            ]
            chart = Timeline(label, series, zone, span, height=110)
            share = 100 * seconds / span.seconds
            found.append(
                SeriesWithHoles(
                    label, describe_duration(seconds), share, listed, len(holes) - len(listed), chart
                )
            )
    return found
