"""Reports, workbooks and archives, and the text that goes into them."""

from typing import Any
from uuid import UUID

from django.http import FileResponse
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.periods import PERIOD, get_period
from cdmportal.api.resources.submissions import SUBMISSION, get_submission
from cdmportal.api.routing import FILE, Call, Routes
from cdmportal.api.serializers import Output
from monitoring.downloads import editions, exports, narratives
from monitoring.reports.narrative import SECTIONS

routes = Routes("Exports")


class ExportQuery(Input):
    file = serializers.ChoiceField(list(exports.MEDIA_TYPES), source="name")


class SectionSerializer(Output):
    key = serializers.CharField()
    number = serializers.CharField()
    title = serializers.CharField()
    prompt = serializers.CharField()
    text = serializers.CharField()


class NarrativeChangeSerializer(Input):
    texts = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="By section's key."
    )
    expected = serializers.DictField(
        child=serializers.CharField(allow_blank=True),
        required=False,
        help_text="What you last saw. If someone has changed a section since, the reply is 409.",
    )


@routes("GET", PERIOD + "export/", FILE, query=ExportQuery, costly=True)
def export_period(call: Call, period_id: UUID) -> FileResponse:
    """Its draft or, while it is frozen, the version that it shows."""
    return exports.export_period(call.user, get_period(call, period_id), **call.query)


@routes("GET", SUBMISSION + "export/", FILE, query=ExportQuery, costly=True)
def export_submission(call: Call, submission_id: UUID) -> FileResponse:
    """Of a version of a period. A verified one's archive is the sealed one."""
    return exports.export_submission(call.user, get_submission(call, submission_id), **call.query)


@routes("GET", PERIOD + "narrative/", SectionSerializer(many=True))
def list_narrative_sections(call: Call, period_id: UUID) -> list[dict[str, Any]]:
    """The parts of the monitoring report that people write."""
    period = get_period(call, period_id)
    frozen = editions.frozen_version(period)
    texts = narratives.submitted_narrative(frozen) if frozen else narratives.draft_narrative(period)
    return [vars(section) | {"text": texts.get(key, "")} for key, section in SECTIONS.items()]


@routes("PATCH", PERIOD + "narrative/", body=NarrativeChangeSerializer)
def update_narrative(call: Call, period_id: UUID) -> None:
    narratives.set_narrative(call.user, get_period(call, period_id), **call.body)
