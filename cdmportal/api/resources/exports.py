"""Reports, workbooks and archives, the text that goes into them, and the credits of a portfolio."""

from typing import Any
from uuid import UUID

from django.http import FileResponse
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.periods import PERIOD, VintageSerializer, period_of
from cdmportal.api.resources.submissions import SUBMISSION, submission_of
from cdmportal.api.routing import FILE, Call, Routes
from cdmportal.api.serializers import Output
from monitoring.downloads import editions, exports, narratives
from monitoring.models import State
from monitoring.reports.narrative import SECTIONS
from monitoring.results.credits import CreditLine, credit_lines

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


class CreditSerializer(VintageSerializer):
    project = serializers.UUIDField(source="project_id")
    methodology = serializers.CharField()
    period = serializers.UUIDField(source="period_id")
    state = serializers.ChoiceField(State.choices)
    is_verified = serializers.BooleanField()


@routes("GET", PERIOD + "export/", FILE, query=ExportQuery, costly=True)
def export_period(call: Call, period_id: UUID) -> FileResponse:
    """Its draft or, while it is frozen, the version that it shows."""
    return exports.export_period(call.user, period_of(call, period_id), **call.query)


@routes("GET", SUBMISSION + "export/", FILE, query=ExportQuery, costly=True)
def export_submission(call: Call, submission_id: UUID) -> FileResponse:
    """Of a version of a period. A verified one's archive is the sealed one."""
    return exports.export_submission(call.user, submission_of(call, submission_id), **call.query)


@routes("GET", PERIOD + "narrative/", SectionSerializer(many=True))
def list_narrative_sections(call: Call, period_id: UUID) -> list[dict[str, Any]]:
    """The parts of the monitoring report that people write."""
    period = period_of(call, period_id)
    frozen = editions.frozen_version(period)
    texts = narratives.submitted_narrative(frozen) if frozen else narratives.draft_narrative(period)
    return [vars(section) | {"text": texts.get(key, "")} for key, section in SECTIONS.items()]


@routes("PATCH", PERIOD + "narrative/", body=NarrativeChangeSerializer)
def update_narrative(call: Call, period_id: UUID) -> None:
    narratives.set_narrative(call.user, period_of(call, period_id), **call.body)


@routes("GET", "credits/", CreditSerializer(many=True), any_token=True)
def list_credits(call: Call) -> list[CreditLine]:
    """Each vintage of each of your periods. Verified figures stand while they are being corrected."""
    return credit_lines(call.projects())
