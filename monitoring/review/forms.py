"""The services check what is typed; these only lay it out."""

from typing import Any

from django import forms

from monitoring.review.models import Finding
from monitoring.review.text import MOST_CHARACTERS

_WHEN_TO_RAISE = {
    Finding.Type.CAR: "something is wrong and must be mended",
    Finding.Type.CL: "you need more to judge it by",
    Finding.Type.FAR: "to be dealt with by the next period",
}


def _paragraphs(label: str, help_text: str = "", *, required: bool = True) -> forms.CharField:
    widget = forms.Textarea({"rows": 4, "maxlength": MOST_CHARACTERS})
    return forms.CharField(label=label, help_text=help_text, required=required, widget=widget)


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.Field):
    widget = _FilesInput

    def clean(self, value: Any) -> list[Any]:
        return list(value or ())


class FindingForm(forms.Form):
    step_id = forms.CharField(required=False, widget=forms.HiddenInput)
    about = forms.CharField(label="What it concerns", required=False, max_length=300)
    type = forms.ChoiceField(
        choices=[
            (each.value, f"{each.label} ({each.value}): {when}") for each, when in _WHEN_TO_RAISE.items()
        ],
        widget=forms.RadioSelect,
        help_text="An open CAR or CL blocks a positive opinion. A FAR does not.",
    )
    text = _paragraphs("What you found, and what you ask for")


class ReplyForm(forms.Form):
    text = _paragraphs("Your reply")
    files = _FilesField(label="Attachments", required=False)


class OpinionForm(forms.Form):
    opinion = _paragraphs("Your opinion or reason", "The participants see it, and it cannot be changed.")


class SubmitForm(forms.Form):
    run = forms.CharField(widget=forms.HiddenInput)
    note = _paragraphs("Note to the validator", required=False)


class CorrectionForm(forms.Form):
    reason = _paragraphs("Why it must be corrected")
