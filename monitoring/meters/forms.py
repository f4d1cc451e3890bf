from collections.abc import Callable
from typing import Any

from django import forms

from methodologies.engine.answers import Answers
from methodologies.engine.declarations import Parameter
from methodologies.engine.errors import InputError, Place
from methodologies.notation import read_number
from methodologies.presentation.numbers import format_chemistry
from monitoring.meters.links import subject_arguments, subject_choice
from monitoring.meters.models import Channel
from projects.design import Design
from projects.forms.inputs import day_field

Choices = list[tuple[str, Any]]


class PercentField(forms.CharField):
    """A number in any national style, kept as a case file writes it."""

    def to_python(self, value: Any) -> str:
        text = (super().to_python(value) or "").lstrip("± ").rstrip("% ")
        try:
            number = read_number(text)
        except InputError as error:
            raise forms.ValidationError(error.message) from None
        return "" if number is None else f"{number:.15g} %"


def _value_choices(design: Design, offered: Callable[[Answers], list[Parameter]]) -> Choices:
    owners = [("", "The project", design.answers)]
    owners += [(each.key, str(each), design.answers_of(each)) for each in design.components]
    groups: Choices = [("", "Choose…")]
    for key, name, answers in owners:
        lead = f"{name}: " if key else ""
        choices = [
            (subject_choice(Place(key, p.key)), lead + format_chemistry(p.label)) for p in offered(answers)
        ]
        groups += [(name, choices)] if choices else []
    return groups


class _SubjectForm(forms.Form):
    def arguments(self) -> dict[str, Any]:
        """For the service."""
        given = dict(self.cleaned_data)
        return subject_arguments(given.pop("subject")) | given


class MeterDetailsForm(forms.Form):
    serial = forms.CharField(label="Serial number", max_length=200, required=False)
    description = forms.CharField(label="Make, type and place", max_length=200, required=False)
    max_error = PercentField(
        label="Permitted error, in %",
        help_text="Its accuracy class, or the maker's limit. Class 0.5 is 0.5 %.",
    )


class ReplacementForm(MeterDetailsForm):
    installed = day_field("First day of the new meter", "The old one serves up to the day before.")


class MeterForm(MeterDetailsForm):
    installed = day_field(
        "First day in service", "Leave empty if it was there from the start.", required=False
    )
    removed = day_field("Last day in service", "Leave empty while it is in service.", required=False)


class NewMeterForm(_SubjectForm, MeterForm):
    channel = forms.ChoiceField(
        label="Which part",
        choices=Channel.choices,
        required=False,
        help_text="Export and import meters of a net figure are registered, and corrected, each on its own.",
    )

    def __init__(self, design: Design, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["subject"] = forms.ChoiceField(
            label="What it measures",
            choices=_value_choices(design, lambda answers: [p for p in answers.asked() if p.is_monitored]),
        )
        self.order_fields(["subject", "channel"])


class CalibrationForm(forms.Form):
    date = day_field("Calibrated on")
    valid_until = day_field("Valid until")
    error_found = PercentField(
        label="Error found, in %", required=False, help_text="Needed where the calibration came late."
    )
    certificate = forms.CharField(label="Certificate number", max_length=200, required=False)
    file = forms.FileField(label="Certificate", required=False)


class EvidenceForm(_SubjectForm):
    file = forms.FileField(help_text="An invoice, a lab report, a certificate or a photograph, up to 200 MB.")
    interval = forms.CharField(
        label="For which readings",
        max_length=60,
        required=False,
        help_text="Such as 2024-03, or 2024-01/2024-06. Leave empty if it supports the whole value.",
    )
    note = forms.CharField(max_length=200, required=False, help_text="Where to look in it, for instance.")

    def __init__(self, design: Design, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        questions = [(subject_choice(question.key), question.text) for question, _ in design.replies()]
        values = _value_choices(design, _given_or_asked)
        self.fields["subject"] = forms.ChoiceField(
            label="What it supports", choices=[*values, ("Applicability", questions)]
        )
        self.order_fields(["file", "subject"])


def _given_or_asked(answers: Answers) -> list[Parameter]:
    asked = answers.asked()
    return [p for p in answers.parameters.values() if p in asked or answers.is_given(p.key)]
