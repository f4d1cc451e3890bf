"""What the pages of a period's version share."""

from uuid import UUID

from django.http import Http404, HttpRequest

from methodologies.engine.derivation import Step
from methodologies.library import find_methodology
from monitoring.review.analysis.inputs import InputGroup
from monitoring.review.models import PeriodVersion
from monitoring.review.submissions import get_submission
from monitoring.review.views.frame import frame
from projects.access import signed_in
from projects.models import Action


class Desk:
    def __init__(self, request: HttpRequest, submission_id: UUID, action: Action = Action.VIEW) -> None:
        self.request = request
        self.submission = get_submission(signed_in(request), submission_id, action)
        version = (
            PeriodVersion.objects.select_related("period", "run__record").filter(pk=submission_id).first()
        )
        if version is None:
            raise Http404("Only a monitoring period has this page.")
        version.submission, version.period.project = self.submission, self.submission.project
        self.version = version
        self.result = version.run.result
        self.methodology = find_methodology(version.run.inputs["methodology"], version.run.inputs["version"])
        self.component_names = version.run.component_names
        self.context = frame(request, self.submission)

    def owner_of(self, step: Step) -> str:
        return self.component_names.get(step.component, "")

    def name_of(self, group: InputGroup) -> str:
        return f"{group.name} ({self.owner_of(group.first)})" if group.component else group.name
