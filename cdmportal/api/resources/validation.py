"""Versions of a project's design. Once one is submitted, its review is that of any submission."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import DayField, Input
from cdmportal.api.resources.periods import PERIOD, period_of
from cdmportal.api.resources.submissions import SubmissionSerializer
from cdmportal.api.routing import PROJECT, Call, Routes
from cdmportal.api.serializers import CheckSerializer, ModelOutput, Output, optional_text
from monitoring.review.models import Submission
from monitoring.validation import changes, comparison, services
from monitoring.validation.in_force import live_version
from monitoring.validation.models import DesignVersion
from monitoring.validation.readiness import points_of
from projects.assessments.dossier import Dossier
from projects.changes import Conflict

routes = Routes("Design stage")
DESIGN = PROJECT + "design/"


class DesignVersionSerializer(ModelOutput):
    class Meta:
        model = DesignVersion
        fields = ["number", "state", "applies_from", "reason", "is_renewal", "registration", "registered_on"]


class DesignSerializer(Output):
    version = DesignVersionSerializer(help_text="The live one.")
    checks = CheckSerializer(many=True, help_text="What stands against submitting it, while it is open.")


class DesignSubmissionSerializer(Input):
    note = optional_text()


class RegistrationSerializer(Input):
    registration = serializers.CharField(help_text="The registry, and the project's number there.")
    registered_on = DayField()
    estimates = serializers.ListField(
        child=serializers.FloatField(),
        required=False,
        help_text="The registered reductions, by calendar year.",
    )


class DesignChangeSerializer(Input):
    reason = serializers.CharField()
    applies_from = DayField()


class RenewalSerializer(Input):
    reason = serializers.CharField(help_text="Whether the baseline still holds.")
    crediting_end = DayField()


class AchievementSerializer(Output):
    estimated = serializers.FloatField()
    achieved = serializers.FloatField()
    remark = serializers.CharField()
    needs_remark = serializers.BooleanField()


class RemarkSerializer(Input):
    text = serializers.CharField(allow_blank=True)


@routes("GET", DESIGN, DesignSerializer)
def get_design_state(call: Call) -> dict[str, Any]:
    version = live_version(call.project)
    points = points_of(Dossier.of(call.project), version) if version.is_open else []
    return {"version": version, "checks": [check for point in points for check in point.checks]}


@routes("GET", DESIGN + "versions/", DesignVersionSerializer(many=True))
def list_design_versions(call: Call) -> QuerySet[DesignVersion]:
    """Empty until the first is submitted or registered."""
    return call.project.design_versions.all()


@routes("POST", DESIGN + "submit/", SubmissionSerializer, status=201, body=DesignSubmissionSerializer)
def submit_design(call: Call) -> Submission:
    return services.submit_design(call.user, call.project, **call.body)


@routes("POST", DESIGN + "registration/", DesignVersionSerializer, body=RegistrationSerializer)
def record_registration(call: Call) -> DesignVersion:
    """For a project that is registered elsewhere. It freezes the design with no review here."""
    return services.record_registration(call.user, call.project, **call.body)


@routes("POST", DESIGN + "change/", DesignVersionSerializer, status=201, body=DesignChangeSerializer)
def start_design_change(call: Call) -> DesignVersion:
    """Opens a validated design for editing. Periods before `applies_from` keep the version that they had."""
    return changes.start_change(call.user, call.project, **call.body)


@routes("DELETE", DESIGN + "change/")
def discard_design_change(call: Call) -> None:
    changes.discard_change(call.user, call.project)


@routes("POST", DESIGN + "renewal/", DesignVersionSerializer, status=201, body=RenewalSerializer)
def renew_crediting_period(call: Call) -> DesignVersion:
    return changes.renew(call.user, call.project, **call.body)


@routes("GET", PERIOD + "achievement/", AchievementSerializer)
def compare_with_estimate(call: Call, period_id: UUID) -> comparison.Comparison:
    """The reply is 409 where the period has no figures, or the design no estimate."""
    if found := comparison.compare(period_of(call, period_id)):
        return found
    raise Conflict("The period has no figures, or the design no estimate, to compare.", code="not-ready")


@routes("PUT", PERIOD + "remark/", body=RemarkSerializer)
def set_remark(call: Call, period_id: UUID) -> None:
    """Why the reductions differ from the estimate. It is asked for when they are over 10 % higher."""
    comparison.set_remark(call.user, period_of(call, period_id), **call.body)
