"""The planner of samples."""

from rest_framework import serializers

from cdmportal.api.parsing import Input, NumberField
from cdmportal.api.routing import Call, Routes
from cdmportal.api.serializers import Output
from projects.programmes.sample_plans import SamplePlan, plan_sample

routes = Routes("Programmes", any_token=True)


class SamplePlanQuery(Input):
    mean = NumberField(help_text="Expected, in any unit.")
    deviation = NumberField(help_text="The expected standard deviation, in the same unit.")
    population = serializers.IntegerField(required=False, max_value=2**53, help_text="If it is known.")
    response = NumberField(required=False, help_text="The share that will give a usable reading, in %.")


class PrecisionSerializer(Output):
    size = serializers.IntegerField()
    percent = serializers.FloatField()


class SamplePlanSerializer(Output):
    size = serializers.IntegerField(help_text="Usable readings that are needed.")
    to_approach = serializers.IntegerField()
    is_beyond_population = serializers.BooleanField()
    precisions = PrecisionSerializer(many=True, help_text="What smaller and larger samples would reach.")


@routes("GET", "sample-size/", SamplePlanSerializer, query=SamplePlanQuery)
def plan_sample_size(call: Call) -> SamplePlan:
    """The smallest sample that gives the mean within 10 %, with 90 % confidence."""
    return plan_sample(**call.query)
