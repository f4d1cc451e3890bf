from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpRequest

from methodologies.engine.errors import InputError


@contextmanager
def refusals_shown_on(form: BaseForm) -> Iterator[None]:
    """Turns a service's refusal into an error of the field that it names, or else of the whole form."""
    try:
        yield
    except InputError as error:
        if isinstance(error.place, str) and error.place in form.fields:
            form.add_error(error.place, error.message)
        else:
            form.add_error(None, str(error))


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For an action with no form of its own: the refusal shows on the next page."""
    try:
        yield
    except InputError as error:
        messages.error(request, error.message)
