"""A project's own grid emission factor, from a table of plants."""

from uuid import UUID

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from cdmportal.api.parsing import DayField, Input, JSONParser
from cdmportal.api.routing import PROJECT, Call, Routes, find
from cdmportal.api.serializers import ModelOutput, optional_text
from methodologies.design.grid.combined_margin import LAGS, Method, Options
from methodologies.design.grid.plants import DataYear
from monitoring.grids import services
from monitoring.grids.adoption import adopt_factor
from monitoring.grids.models import GridCalculation, PlantFile
from monitoring.meterfiles.options import DateOrder

routes = Routes("Design stage")
GRID_FACTOR = PROJECT + "grid-factors/<uuid:calculation_id>/"


class PlantTableSerializer(ModelOutput):
    years = serializers.ListField(child=serializers.CharField())

    class Meta:
        model = PlantFile
        fields = ["id", "grid", "source", "name", "sha256", "years", "created_at"]


class NewPlantTableSerializer(Input):
    file = serializers.FileField()
    grid = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    date_order = serializers.ChoiceField([order.value for order in DateOrder], required=False)


class GridFactorSummarySerializer(ModelOutput):
    plant_table = serializers.UUIDField(source="plant_file_id")

    class Meta:
        model = GridCalculation
        fields = ["id", "plant_table", "year", "method", "ex_ante", "lag", "combined_margin", "created_at"]


class GridFactorSerializer(GridFactorSummarySerializer):
    result = serializers.DictField(help_text="As `cdmportal grid-factor --json` prints it, in t CO2/MWh.")

    class Meta(GridFactorSummarySerializer.Meta):
        fields = [*GridFactorSummarySerializer.Meta.fields, "result"]


class GridOptionsSerializer(Input):
    year = serializers.CharField(help_text="The latest year of data: one of the table's `years`.")
    method = serializers.ChoiceField([method.value for method in Method], default=Method.SIMPLE.value)
    ex_ante = serializers.BooleanField(required=False)
    lag = serializers.IntegerField(
        required=False, min_value=min(LAGS), max_value=max(LAGS), help_text="Ex post: years until it serves."
    )
    renewed = serializers.BooleanField(required=False, help_text="From the second crediting period on.")
    wind_or_solar = serializers.BooleanField(required=False)
    threshold_includes_cdm = serializers.BooleanField(required=False)
    age_on = DayField(required=False, help_text="The day on which the units' ages are taken.")
    hourly = serializers.FileField(required=False, help_text="Loads or dispatch, as multipart only.")


class AdoptionSerializer(Input):
    reason = optional_text(help_text="Needed to replace a stored factor.")


@routes("GET", PROJECT + "plant-tables/", PlantTableSerializer(many=True))
def list_plant_tables(call: Call) -> QuerySet[PlantFile]:
    return call.project.plant_files.all()


@routes(
    "POST",
    PROJECT + "plant-tables/",
    PlantTableSerializer,
    status=201,
    body=NewPlantTableSerializer,
    parsers=[MultiPartParser],
    costly=True,
)
def import_plant_table(call: Call) -> PlantFile:
    return services.import_plant_table(call.user, call.project, **call.body)


@routes(
    "POST",
    PROJECT + "plant-tables/<uuid:plant_file_id>/calculate/",
    GridFactorSerializer,
    status=201,
    body=GridOptionsSerializer,
    parsers=[JSONParser, MultiPartParser],
    costly=True,
)
def calculate_grid_factor(call: Call, plant_file_id: UUID) -> GridCalculation:
    table = find(list_plant_tables(call), pk=plant_file_id)
    hourly, year, method = (call.body.pop(key, None) for key in ("hourly", "year", "method"))
    options = Options(year=DataYear.parse(year), method=Method(method), **call.body)
    return services.calculate(call.user, table, options=options, hourly=hourly)


@routes("GET", PROJECT + "grid-factors/", GridFactorSummarySerializer(many=True))
def list_grid_factors(call: Call) -> QuerySet[GridCalculation]:
    return GridCalculation.objects.filter(plant_file__project=call.project).defer("result")


@routes("GET", GRID_FACTOR, GridFactorSerializer)
def get_grid_factor(call: Call, calculation_id: UUID) -> GridCalculation:
    return find(list_grid_factors(call), pk=calculation_id)


@routes("POST", GRID_FACTOR + "adopt/", body=AdoptionSerializer)
def adopt_grid_factor(call: Call, calculation_id: UUID) -> None:
    """Ex ante it is fixed in the design; ex post it is the reading of the year that it serves."""
    adopt_factor(call.user, call.project, calculation=get_grid_factor(call, calculation_id), **call.body)
