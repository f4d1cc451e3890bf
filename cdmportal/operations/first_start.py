"""The sign-ins that `cdmportal serve` makes for a new site, and shows until their passwords are changed."""

import json
import secrets
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.db import transaction

from projects.models import User

ADMINISTRATOR = "administrator@example.org"


class SignIn(NamedTuple):
    role: str
    email: str
    password: str


def _record() -> Path:
    return Path(settings.DATA_DIR) / "sign-ins.json"


def is_new_site() -> bool:
    return not User.objects.exists()


@transaction.atomic
def populate(*, demo: bool) -> None:
    """All or nothing, so that a first start that is cut short is simply made again."""
    if demo:
        from cdmportal.demo.loading import load_demo

        sign_ins = [SignIn(*sign_in) for sign_in in load_demo()]
    else:
        sign_ins = [SignIn("administrator", ADMINISTRATOR, secrets.token_urlsafe(12))]
        User.objects.create_superuser(email=ADMINISTRATOR, password=sign_ins[0].password)
    hashes = dict(User.objects.values_list("email", "password"))
    _record().touch(mode=0o600)
    _record().write_text(json.dumps({hashes[sign_in.email]: sign_in for sign_in in sign_ins}, indent=1))


def unchanged_sign_ins() -> list[SignIn]:
    generated = json.loads(_record().read_text()) if _record().exists() else {}
    users = User.objects.filter(password__in=generated, is_active=True)
    emails = dict(users.values_list("password", "email"))
    return [
        SignIn(role, emails[key], password) for key, (role, _, password) in generated.items() if key in emails
    ]
