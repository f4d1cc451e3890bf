"""How other pages name a value or a question to the forms of this app."""

from django.urls import reverse

from methodologies.engine.errors import Place
from projects.models import Project

_QUESTION = "?"  # no component has such an id


def subject_choice(subject: Place | str) -> str:
    """A place, or the key of a question, as the value of a form's `subject`."""
    return f"{subject.component}/{subject.key}" if isinstance(subject, Place) else f"{_QUESTION}/{subject}"


def subject_arguments(choice: str) -> dict[str, str]:
    component, _, key = choice.rpartition("/")
    return {"question": key} if component == _QUESTION else {"component": component, "key": key}


def attach_url(project: Project, subject: Place | str, interval: str = "", *, back: str = "") -> str:
    """The form that attaches evidence, filled in. It returns to `back`."""
    query = {"subject": subject_choice(subject), "interval": interval, "next": back}
    return reverse("meters:evidence-attach", args=[project.pk], query={k: v for k, v in query.items() if v})
