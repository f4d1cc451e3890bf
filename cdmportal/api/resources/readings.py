from dataclasses import dataclass
from typing import Any
from zoneinfo import ZoneInfo

from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.routing import PROJECT, Call, Routes
from cdmportal.api.serializers import Output, optional_text
from methodologies.casefile import shapes
from methodologies.casefile.observations import observation_document
from methodologies.casefile.readings import parse_readings
from methodologies.engine.calendar import find_zone, interval_key, parse_interval
from monitoring.readings.rows import Rows
from monitoring.readings.slots import Slot, find_slot
from monitoring.readings.stored import stored_rows
from monitoring.readings.writing import Update, preview_readings, write_readings
from monitoring.runs.cases import project_slots

routes = Routes("Readings")

_SERIES = "Such as boiler-1/FF_project, or project/NCV_NG."


class SeriesSerializer(Output):
    id = serializers.CharField(help_text=_SERIES)
    component = serializers.CharField()
    key = serializers.CharField()
    channel = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    unit = serializers.CharField(help_text="The usual one. Any of the same dimension will do.")
    is_flow = serializers.BooleanField(help_text="Its readings are summed, and not averaged.")
    is_event = serializers.BooleanField()


class ReadingSerializer(Output):
    interval = serializers.CharField()
    value = serializers.JSONField(help_text="A number; or a sample or an estimate, as a case file writes it.")
    unit = serializers.CharField()
    origin = serializers.CharField()


class ReadingQuery(Input):
    series = serializers.CharField(help_text=_SERIES)
    interval = serializers.CharField(required=False, help_text="Such as 2024, or 2024-01-15/2024-02-14.")


class SeriesUpdateSerializer(Input):
    id = serializers.CharField(help_text=_SERIES)
    unit = optional_text(help_text="Leave it out only for a count, a fraction or a yes or no.")
    readings = serializers.JSONField(
        required=False, help_text='By interval, in the project\'s time zone: {"2024-01-31T13": 41.5}.'
    )
    clear = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Intervals whose stored readings are removed.",
    )


class ReadingsSerializer(Input):
    series = SeriesUpdateSerializer(many=True, allow_empty=False)
    reason = optional_text(help_text="Needed to replace or remove a stored reading.")
    dry_run = serializers.BooleanField(required=False, help_text="Only count what would happen.")


class ReadingsOutcomeSerializer(Output):
    written = serializers.IntegerField(help_text="New or different.")
    replaced = serializers.IntegerField(help_text="Stored readings that went.")
    unchanged = serializers.IntegerField(help_text="Already stored as sent.")


@dataclass
class _Listing:
    """Describes only the page that is asked for, of what may be years of hours."""

    rows: Rows
    zone: ZoneInfo

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, page: slice) -> list[dict[str, Any]]:
        rows = self.rows
        return [
            {
                "interval": interval_key(rows.span_of(i), self.zone),
                "value": observation_document(float(rows.values[i]), rows.details.get(i)),
                "unit": rows.batch(i).unit,
                "origin": rows.batch(i).label,
            }
            for i in range(len(rows))[page]
        ]


@routes("GET", PROJECT + "series/", SeriesSerializer(many=True))
def list_series(call: Call) -> list[Slot]:
    """What the design calls for to be monitored."""
    return project_slots(call.project)


@routes("GET", PROJECT + "readings/", ReadingSerializer(many=True), query=ReadingQuery)
def list_readings(call: Call) -> _Listing:
    """In order of time, each in the unit that it came in."""
    zone = find_zone(call.project.timezone)
    with shapes.at("series"):
        slot = find_slot(list_series(call), call.query["series"])
    with shapes.at("interval"):
        span = parse_interval(call.query["interval"], zone) if "interval" in call.query else None
    return _Listing(stored_rows(call.project, [slot], span)[slot.address], zone)


@routes("POST", PROJECT + "readings/", ReadingsOutcomeSerializer, body=ReadingsSerializer)
def send_readings(call: Call) -> dict[str, int]:
    """All or nothing, and safe to send again: a reading that is already stored as sent changes nothing."""
    slots, zone = list_series(call), find_zone(call.project.timezone)
    updates = [_update(each, slots, zone) for each in call.body["series"]]
    if call.body.get("dry_run"):
        outcome = preview_readings(call.project, updates)
    else:
        reason = call.body.get("reason", "")
        outcome = write_readings(call.user, call.project, updates, how="Sent through the API", reason=reason)
    return {what: outcome.count(what) for what in ("written", "replaced", "unchanged")}


def _update(given: dict[str, Any], slots: list[Slot], zone: ZoneInfo) -> Update:
    slot = find_slot(slots, given["id"])
    with shapes.at(slot.id):
        series = parse_readings(slot.parameter, given.get("readings", {}), given.get("unit") or None, zone)
        return Update(slot, series, [parse_interval(interval, zone) for interval in given.get("clear", ())])
