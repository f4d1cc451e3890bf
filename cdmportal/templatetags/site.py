"""For the sign-in and error pages, whose views belong to Django and allauth."""

from django import template
from django.conf import settings

from cdmportal.operations.logs import request_id

register = template.Library()


@register.simple_tag
def sends_email() -> bool:
    return bool(settings.EMAIL_CONFIGURED)


@register.simple_tag
def current_request_id() -> str:
    return request_id.get()
