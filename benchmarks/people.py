"""Made-up users, signed in."""

import requests
from django.conf import settings
from django.test import Client

from benchmarks.stack import Stack
from cdmportal.api.tokens import create_token
from projects.models import User


def new_user(name: str, *, is_staff: bool = False) -> User:
    return User.objects.create_user(f"{name}@example.org", None, name=name, is_staff=is_staff)


def browser_session(stack: Stack, user: User) -> requests.Session:
    client, session = Client(), stack.session()
    client.force_login(user)
    session.cookies.set(settings.SESSION_COOKIE_NAME, client.cookies[settings.SESSION_COOKIE_NAME].value)
    return session


def api_session(stack: Stack, user: User) -> requests.Session:
    session = stack.session()
    session.headers["Authorization"] = f"Bearer {create_token(user, name='Benchmark')[1]}"
    return session
