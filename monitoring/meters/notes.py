"""The evidence for a value or a question, as other pages show it beside them."""

from collections import defaultdict
from datetime import datetime

from django.http import HttpRequest
from django.template.loader import get_template

from methodologies.engine.calendar import find_zone, parse_interval
from methodologies.engine.errors import Place
from monitoring.meters.evidence import touches
from monitoring.meters.links import attach_url
from monitoring.meters.models import Evidence
from projects.models import Project


class EvidenceNotes:
    """Gives the HTML for a place or the key of a question. One query serves every call."""

    def __init__(self, request: HttpRequest, project: Project) -> None:
        self._project = project
        self._back = request.get_full_path()
        self._files: dict[Place | str, list[Evidence]] = defaultdict(list)
        for evidence in project.evidence.all():
            self._files[evidence.question or evidence.place].append(evidence)

    def __call__(self, subject: Place | str, interval: str = "", as_of: datetime | None = None) -> str:
        """`as_of` is when a frozen result was calculated: what was withdrawn since then still supports it."""
        project = self._project
        span = parse_interval(interval, find_zone(project.timezone)) if interval else None
        files = [
            file
            for file in self._files[subject]
            if (span is None or touches(file, span, project))
            and (file.withdrawn_at is None or (as_of and file.added_at <= as_of < file.withdrawn_at))
        ]
        context = {
            "files": files,
            "as_of": as_of,
            "attach_url": project.may_edit and attach_url(project, subject, interval, back=self._back),
        }
        return get_template("meters/note.html").render(context) if files or project.may_edit else ""
