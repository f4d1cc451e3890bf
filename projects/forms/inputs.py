"""Fields that plain Django forms share."""

from datetime import date
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from methodologies.engine.calendar import YEARS
from projects.text import MOST_CHARACTERS

DAY_INPUT = forms.DateInput({"type": "date"}, "%Y-%m-%d")


def day_field(label: str, help_text: str = "", *, required: bool = True) -> forms.DateField:
    """Only ISO dates are taken, since 03/04/2012 could be either of two days."""
    return forms.DateField(
        label=label,
        help_text=help_text,
        required=required,
        validators=[_check_year],
        input_formats=["%Y-%m-%d"],
        widget=DAY_INPUT,
    )


def _check_year(day: date) -> None:
    if day.year not in YEARS:
        raise forms.ValidationError("Check the year.")


def paragraphs_field(label: str, help_text: str = "", *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea({"rows": 4, "maxlength": MOST_CHARACTERS})
    return forms.CharField(label=label, help_text=help_text, required=required, widget=widget)


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class FilesField(forms.FileField):
    """Any number of files, none included."""

    widget = _FilesInput
    default_error_messages = {"empty": "The file is empty. Choose another."}

    def clean(self, data: Any, initial: Any = None) -> "list[UploadedFile[bytes]]":
        return [forms.FileField.clean(self, each) for each in data or ()]
