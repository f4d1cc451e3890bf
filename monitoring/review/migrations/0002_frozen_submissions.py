from django.db import migrations

from monitoring.review.triggers import changed, frozen_when
from projects.triggers import append_only

SUBMITTED = changed(
    "id",
    "project_id",
    "kind",
    "subject_id",
    "number",
    "title",
    "starts_on",
    "digest",
    "warnings",
    "note",
    "submitted_by_id",
    "submitted_at",
)
RAISED = changed(
    "id",
    "project_id",
    "submission_id",
    "type",
    "number",
    "step_id",
    "about",
    "text",
    "raised_by_id",
    "raised_at",
)


class Migration(migrations.Migration):
    dependencies = [("review", "0001_initial")]

    operations = [
        frozen_when("review_submission", f"OLD.state NOT IN ('submitted', 'in_review') OR {SUBMITTED}"),
        frozen_when("review_finding", RAISED),
        append_only("review_acknowledgement"),
        append_only("review_reply"),
        append_only("review_attachment"),
    ]
