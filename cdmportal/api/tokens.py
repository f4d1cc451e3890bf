"""Making, finding and revoking tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from cdmportal.api.models import Token
from projects.access import get_project
from projects.audit import record_site_change
from projects.models import Project, User
from projects.text import clean_name

_NOTE_USE_EVERY = timedelta(minutes=5)  # so that reading does not mean writing


@transaction.atomic
def create_token(
    user: User, *, name: str, project: Project | None = None, read_only: bool = False, days: int | None = None
) -> tuple[Token, str]:
    """Gives the token and its secret, which is known only now."""
    secret = f"cdm_{secrets.token_urlsafe(32)}"
    token = Token.objects.create(
        user=user,
        name=clean_name(name),
        project=project and get_project(user, project.pk),
        read_only=read_only,
        secret_hash=_hash(secret),
        expires_at=timezone.now() + timedelta(days=days) if days else None,
    )
    record_site_change(user, "token.created", "Made an API token", after=_described(token))
    return token, secret


@transaction.atomic
def revoke_token(token: Token) -> None:
    record_site_change(token.user, "token.revoked", "Revoked an API token", before=_described(token))
    token.delete()


def use_token(secret: str) -> Token | None:
    """The token, unless it is unknown or out of date, or its user may no longer sign in."""
    found = Token.objects.select_related("user").filter(secret_hash=_hash(secret), user__is_active=True)
    token, now = found.first(), timezone.now()
    if token is None or token.has_expired:
        return None
    if token.last_used_at is None or now - token.last_used_at > _NOTE_USE_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _hash(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def _described(token: Token) -> dict[str, object]:
    """With neither its name nor its project: administrators read the site's log."""
    return {"id": token.pk, "one_project": bool(token.project_id), "read_only": token.read_only}
