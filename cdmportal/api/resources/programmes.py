"""Programmes of activities, and each activity's scrapping register."""

from uuid import UUID

from django.db.models import Prefetch, QuerySet
from rest_framework import serializers

from cdmportal.api.parsing import DayField, Input
from cdmportal.api.routing import PROJECT, Call, Routes, find
from cdmportal.api.serializers import ModelOutput, NameSerializer, Output, email_of
from projects.models import Action
from projects.programmes import register, services
from projects.programmes.models import Activity, Batch, Programme

routes = Routes("Programmes")
PROGRAMME = "programmes/<uuid:programme_id>/"
ACTIVITY = PROGRAMME + "projects/<uuid:activity_id>/"
BATCH = PROJECT + "scrapping/<uuid:batch_id>/"


class ProgrammeSerializer(ModelOutput):
    coordinator = email_of("coordinator")
    projects = serializers.SerializerMethodField(help_text="Those of which you are a member.")

    class Meta:
        model = Programme
        fields = ["id", "name", "coordinator", "projects"]

    def get_projects(self, programme: Programme) -> list[UUID]:
        return [activity.project_id for activity in programme.activities.all()]


class BatchSerializer(ModelOutput):
    class Meta:
        model = Batch
        fields = ["id", "kind", "date", "units", "reference", "confirmed_by", "certificate"]


class ScrappingTotalsSerializer(Output):
    distributed = serializers.IntegerField()
    scrapped = serializers.IntegerField(help_text="Only what is independently confirmed.")
    unconfirmed = serializers.IntegerField()
    shortfall = serializers.IntegerField()


class NewBatchSerializer(Input):
    kind = serializers.ChoiceField(Batch.Kind.choices)
    date = DayField(source="day")
    units = serializers.IntegerField(min_value=1)
    reference = serializers.CharField()


class BatchConfirmationSerializer(Input):
    confirmed_by = serializers.CharField(help_text="An independent party.")
    certificate = serializers.CharField()


@routes("GET", "programmes/", ProgrammeSerializer(many=True))
def list_programmes(call: Call) -> QuerySet[Programme]:
    own = Prefetch("activities", Activity.objects.filter(project__in=call.projects().values("pk")))
    return Programme.objects.allowing(call.user).select_related("coordinator").prefetch_related(own)


@routes("POST", "programmes/", ProgrammeSerializer, status=201, body=NameSerializer)
def create_programme(call: Call) -> Programme:
    return services.create_programme(call.user, **call.body)


@routes("GET", PROGRAMME, ProgrammeSerializer)
def get_programme(call: Call, programme_id: UUID) -> Programme:
    return find(list_programmes(call), pk=programme_id)


@routes("PUT", PROGRAMME, ProgrammeSerializer, body=NameSerializer)
def rename_programme(call: Call, programme_id: UUID) -> Programme:
    services.rename_programme(call.user, get_programme(call, programme_id), **call.body)
    return get_programme(call, programme_id)


@routes("DELETE", PROGRAMME)
def delete_programme(call: Call, programme_id: UUID) -> None:
    services.delete_programme(call.user, get_programme(call, programme_id))


@routes("PUT", ACTIVITY)
def include_activity(call: Call, programme_id: UUID, activity_id: UUID) -> None:
    """`activity_id` is the project's id."""
    project = find(call.projects(), pk=activity_id)
    services.include_activity(call.user, get_programme(call, programme_id), project=project)


@routes("DELETE", ACTIVITY)
def exclude_activity(call: Call, programme_id: UUID, activity_id: UUID) -> None:
    project = find(call.projects(), pk=activity_id)
    services.exclude_activity(call.user, get_programme(call, programme_id), project=project)


@routes("GET", PROJECT + "scrapping/", BatchSerializer(many=True))
def list_batches(call: Call) -> QuerySet[Batch]:
    return call.project.batches.all()


@routes("GET", PROJECT + "scrapping/totals/", ScrappingTotalsSerializer)
def get_scrapping_totals(call: Call) -> register.Totals:
    return register.Totals.of(list_batches(call))


@routes("POST", PROJECT + "scrapping/", BatchSerializer, status=201, body=NewBatchSerializer)
def add_batch(call: Call) -> Batch:
    return register.add_batch(call.user, call.project, **call.body)


@routes("DELETE", BATCH)
def remove_batch(call: Call, batch_id: UUID) -> None:
    register.remove_batch(call.user, find(list_batches(call), pk=batch_id))


@routes("POST", BATCH + "confirm/", body=BatchConfirmationSerializer)
def confirm_batch(call: Call, batch_id: UUID) -> None:
    register.confirm_batch(call.user, find(list_batches(call), pk=batch_id), **call.body)


@routes("POST", BATCH + "confirm-as-validator/", action=Action.REVIEW)
def confirm_batch_as_validator(call: Call, batch_id: UUID) -> None:
    register.confirm_as_validator(call.user, find(list_batches(call), pk=batch_id))
