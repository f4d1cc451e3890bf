import re

from django import forms

from methodologies.engine.errors import InputError
from methodologies.notation import read_numbers


def _day(label: str, help_text: str = "") -> forms.DateField:
    return forms.DateField(label=label, help_text=help_text, widget=forms.DateInput({"type": "date"}))


def _paragraph(label: str, help_text: str = "", *, required: bool = True) -> forms.CharField:
    return forms.CharField(
        label=label, help_text=help_text, required=required, widget=forms.Textarea({"rows": 4})
    )


class RegistrationForm(forms.Form):
    registration = forms.CharField(label="Registry and reference number", max_length=200)
    registered_on = _day("Day of registration or approval")
    estimates = _paragraph(
        "Registered estimate of reductions, in t CO₂e",
        "Optional. One line for each calendar year that the design covers. Results are compared with it.",
        required=False,
    )

    def clean_estimates(self) -> list[float]:
        cells = [cell for cell in re.split(r"[\n\t;]", self.cleaned_data["estimates"]) if cell.strip()]
        figures = []
        for number in read_numbers(cells):
            if number is None or isinstance(number, InputError):
                raise forms.ValidationError(number.message if number else "Give a figure on each line.")
            figures.append(number)
        return figures


class ChangeForm(forms.Form):
    reason = _paragraph("What changes, and why")
    applies_from = _day("First day on which it applies", "Earlier periods keep the design that they have.")


class RenewalForm(forms.Form):
    crediting_end = _day("Last day of the new crediting period", "It lasts at most seven years.")
    reason = _paragraph(
        "Does the baseline still hold?",
        "Consider new laws and policies, changed circumstances, and whether the old equipment would still serve.",
    )
