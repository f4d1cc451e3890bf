"""allauth's forms, labelled as the rest of the portal is."""

from typing import Any

from allauth.account import forms as allauth
from django import forms

_LABELS = {
    "login": "E-mail address",
    "email": "E-mail address",
    "remember": "Stay signed in",
    "oldpassword": "Current password",
    "password1": "New password",
    "password2": "New password again",
}


class _Relabelled(forms.Form):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for name, field in self.fields.items():
            field.label = _LABELS.get(name, field.label)
            field.widget.attrs.pop("placeholder", None)  # it only repeats the label


class LoginForm(_Relabelled, allauth.LoginForm):  # type: ignore[misc]
    pass


class ChangePasswordForm(_Relabelled, allauth.ChangePasswordForm):  # type: ignore[misc]
    pass


class ResetPasswordForm(_Relabelled, allauth.ResetPasswordForm):  # type: ignore[misc]
    pass


class ResetPasswordKeyForm(_Relabelled, allauth.ResetPasswordKeyForm):  # type: ignore[misc]
    pass
