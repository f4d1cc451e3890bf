from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.resources.periods import PERIOD, get_period
from cdmportal.api.resources.submissions import SUBMISSION, get_submission
from cdmportal.api.routing import FILE, PROJECT, Call, Routes, find
from cdmportal.api.serializers import ModelOutput, email_of, optional_text
from monitoring.files import download_response
from monitoring.review import findings
from monitoring.review.models import Attachment, Finding, Reply
from projects.models import Action

routes = Routes("Findings")
FINDING = PROJECT + "findings/<uuid:finding_id>/"


class AttachmentSerializer(ModelOutput):
    class Meta:
        model = Attachment
        fields = ["id", "name", "sha256", "size"]


class ReplySerializer(ModelOutput):
    author = email_of("author")
    effect = serializers.CharField(help_text="closed, reopened or empty.")
    attachments = AttachmentSerializer(many=True)

    class Meta:
        model = Reply
        fields = ["id", "author", "role", "at", "text", "effect", "attachments"]


class FindingSerializer(ModelOutput):
    is_open = serializers.BooleanField()
    raised_by = email_of("raised_by")
    replies = ReplySerializer(many=True)

    class Meta:
        model = Finding
        fields = [
            *("id", "submission", "type", "number", "step_id", "about", "text"),
            *("is_open", "raised_by", "raised_at", "closed_at", "replies"),
        ]


class FindingQuery(Input):
    type = serializers.ChoiceField(Finding.Type.choices, required=False)
    is_open = serializers.BooleanField(required=False, source="closed_at__isnull")


class NewFindingSerializer(Input):
    type = serializers.ChoiceField(Finding.Type.choices)
    text = serializers.CharField()
    step_id = optional_text(help_text="The step of the derivation to pin it to.")
    about = optional_text(help_text="Or what it concerns, in words.")


class NewReplySerializer(Input):
    text = serializers.CharField()
    files = serializers.ListField(
        child=serializers.FileField(), required=False, help_text="As multipart only."
    )


_AS_REPLY: dict[str, Any] = {"status": 201, "body": NewReplySerializer}


@routes("GET", PROJECT + "findings/", FindingSerializer(many=True), query=FindingQuery)
def list_findings(call: Call) -> QuerySet[Finding]:
    return findings.with_discussion(call.project.findings.filter(**call.query))


@routes("GET", SUBMISSION + "findings/", FindingSerializer(many=True), query=FindingQuery)
def list_findings_of_submission(call: Call, submission_id: UUID) -> QuerySet[Finding]:
    """Those raised on this version and the ones before it, and the FARs that have come back to it."""
    return findings.findings_of(get_submission(call, submission_id)).filter(**call.query)


@routes("GET", PERIOD + "findings/", FindingSerializer(many=True), query=FindingQuery)
def list_findings_of_period(call: Call, period_id: UUID) -> QuerySet[Finding]:
    """The same for a period as a whole, even before it is first submitted."""
    period = get_period(call, period_id)
    return findings.findings_of_period(call.project, period.pk, period.start).filter(**call.query)


@routes(
    "POST",
    SUBMISSION + "findings/",
    FindingSerializer,
    status=201,
    body=NewFindingSerializer,
    action=Action.REVIEW,
)
def raise_finding(call: Call, submission_id: UUID) -> Finding:
    return findings.raise_finding(call.user, get_submission(call, submission_id), **call.body)


@routes("GET", FINDING, FindingSerializer)
def get_finding(call: Call, finding_id: UUID) -> Finding:
    return find(findings.with_discussion(call.project.findings.all()), pk=finding_id)


@routes("POST", FINDING + "reply/", ReplySerializer, action=Action.DISCUSS, **_AS_REPLY)
def reply_to_finding(call: Call, finding_id: UUID) -> Reply:
    return findings.reply_to_finding(call.user, get_finding(call, finding_id), **call.body)


@routes("POST", FINDING + "close/", ReplySerializer, action=Action.REVIEW, **_AS_REPLY)
def close_finding(call: Call, finding_id: UUID) -> Reply:
    return findings.close_finding(call.user, get_finding(call, finding_id), **call.body)


@routes("POST", FINDING + "reopen/", ReplySerializer, action=Action.REVIEW, **_AS_REPLY)
def reopen_finding(call: Call, finding_id: UUID) -> Reply:
    return findings.reopen_finding(call.user, get_finding(call, finding_id), **call.body)


@routes("GET", FINDING + "attachments/<uuid:attachment_id>/", FILE)
def download_attachment(call: Call, finding_id: UUID, attachment_id: UUID) -> FileResponse:
    attachment = find(
        Attachment.objects.all(), pk=attachment_id, reply__finding=get_finding(call, finding_id)
    )
    return download_response(attachment.sha256, attachment.name)
