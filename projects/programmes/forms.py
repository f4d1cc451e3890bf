from django import forms

from projects.forms.inputs import day_field
from projects.forms.numbers import NumberField
from projects.programmes.models import Batch


class ProgrammeForm(forms.Form):
    name = forms.CharField(max_length=200)


class BatchForm(forms.Form):
    kind = forms.ChoiceField(label="What happened", choices=Batch.Kind.choices, widget=forms.RadioSelect)
    day = day_field("Date")
    units = NumberField(label="Number of units", is_whole=True)
    reference = forms.CharField(
        label="Document",
        max_length=200,
        help_text="The delivery note or the scrapyard's receipt, by its number.",
    )


class ConfirmationForm(forms.Form):
    confirmed_by = forms.CharField(
        label="Independent body", max_length=200, help_text="It must take no part in the project."
    )
    certificate = forms.CharField(label="Its certificate or report", max_length=200)


class SamplePlanForm(forms.Form):
    mean = NumberField(
        label="Expected mean", help_text="From a pilot, or last year's sample. Any unit will do."
    )
    deviation = NumberField(label="Expected standard deviation", help_text="In the same unit as the mean.")
    population = NumberField(
        is_whole=True,
        required=False,
        help_text="How many there are in all. Leave it empty if that is unknown.",
    )
    response = NumberField(
        label="Expected response, in %",
        required=False,
        help_text="The share that will give a usable reading.",
    )
