from django import forms

from monitoring.readings.slots import Slot
from projects.forms.inputs import FilesField, day_field


class PeriodForm(forms.Form):
    start = day_field("First day", "Periods follow each other without overlap or break.")
    end = day_field(
        "Last day", "It is included. A period may run across the new year: credits are still counted by year."
    )


class ReadingForm(forms.Form):
    """`seen` is the token of what the page showed."""

    seen = forms.CharField(widget=forms.HiddenInput, required=False, strip=False)
    interval = forms.CharField(
        max_length=60,
        help_text="Such as 2015-01, 2015-01-31, the hour 2015-01-31T13, or 2015-01-15/2015-02-14.",
    )
    figure = forms.CharField(required=False, widget=forms.TextInput({"autocomplete": "off"}))
    unit = forms.CharField(max_length=60, required=False)
    is_estimate = forms.BooleanField(
        label="This is an estimate",
        required=False,
        help_text="It is marked wherever it is used, and listed as a deviation from the monitoring plan.",
    )
    reason = forms.CharField(
        required=False,
        max_length=2000,
        widget=forms.Textarea({"rows": 3}),
        help_text=(
            "Why the saved figure was wrong, or how you made the estimate and why it credits no more than "
            "is due."
        ),
    )

    def fit(self, slot: Slot, *, is_stored: bool, must_be_estimate: bool) -> None:
        """Leaves only what can be said of this reading."""
        if is_stored:
            self.fields["interval"].widget = forms.HiddenInput()
        self.fields["is_estimate"].disabled = must_be_estimate
        if slot.is_yes_no:
            self.fields["figure"] = forms.ChoiceField(label="Answer", choices=[("yes", "Yes"), ("no", "No")])
            del self.fields["is_estimate"]
        if not slot.parameter.units:
            del self.fields["unit"]


class CaseForm(forms.Form):
    case = forms.FileField(label="Case file", help_text="YAML or JSON.")
    meter_files = FilesField(
        required=False, help_text="Only if the case names files. Choose them all at once."
    )
