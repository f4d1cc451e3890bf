from typing import Any

from django import forms

from methodologies.engine.errors import InputError
from methodologies.notation import read_number


class NumberField(forms.Field):
    """A number in any national style. One that could be read in two ways is questioned."""

    def __init__(self, *, is_whole: bool = False, **options: Any) -> None:
        self.is_whole = is_whole
        super().__init__(widget=forms.TextInput(attrs={"class": "num", "autocomplete": "off"}), **options)

    def to_python(self, value: Any) -> float | None:
        try:
            number = read_number(value or "")
        except InputError as error:
            raise forms.ValidationError(error.message) from None
        if number is None or not self.is_whole:
            return number
        if not number.is_integer():
            raise forms.ValidationError("Give a whole number, with no separators.")
        return int(number)
