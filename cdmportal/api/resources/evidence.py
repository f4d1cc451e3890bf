from uuid import UUID

from django.db.models import QuerySet
from django.http import FileResponse
from rest_framework import serializers

from cdmportal.api.parsing import Input
from cdmportal.api.routing import FILE, PROJECT, Call, Routes, find
from cdmportal.api.serializers import ModelOutput, email_of, optional_text
from monitoring.files import download_response
from monitoring.meters import evidence
from monitoring.meters.models import Evidence

routes = Routes("Evidence")
EVIDENCE = PROJECT + "evidence/"


class EvidenceSerializer(ModelOutput):
    added_by = email_of("added_by")

    class Meta:
        model = Evidence
        fields = [
            *("id", "name", "sha256", "size", "note"),
            *(
                "component",
                "key",
                "interval",
                "question",
                "calibration",
                "added_by",
                "added_at",
                "withdrawn_at",
            ),
        ]


class EvidenceQuery(Input):
    component = optional_text()
    key = optional_text(help_text="Of the value that it supports.")
    question = optional_text(help_text="Or the key of a question of applicability.")


class NewEvidenceSerializer(EvidenceQuery):
    file = serializers.FileField()
    interval = optional_text(help_text="Such as 2024-03, where it supports only some readings.")
    note = optional_text()


@routes("GET", EVIDENCE, EvidenceSerializer(many=True), query=EvidenceQuery)
def list_evidence(call: Call) -> QuerySet[Evidence]:
    return call.project.evidence.filter(**call.query).select_related("added_by")


@routes("POST", EVIDENCE, EvidenceSerializer, status=201, body=NewEvidenceSerializer)
def attach_evidence(call: Call) -> Evidence:
    """The same file again changes nothing."""
    return evidence.attach_evidence(call.user, call.project, **call.body)


@routes("GET", EVIDENCE + "<uuid:evidence_id>/file/", FILE)
def download_evidence(call: Call, evidence_id: UUID) -> FileResponse:
    # Without a size, a case has only named the hash, which may be that of another project's file.
    found = find(call.project.evidence.exclude(size=None), pk=evidence_id)
    return download_response(found.sha256, found.name)


@routes("POST", EVIDENCE + "<uuid:evidence_id>/withdraw/", EvidenceSerializer)
def withdraw_evidence(call: Call, evidence_id: UUID) -> Evidence:
    """Later results no longer name it. Members can still download it."""
    found = find(call.project.evidence.all(), pk=evidence_id)
    evidence.withdraw_evidence(call.user, found)
    return found
