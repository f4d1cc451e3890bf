from django.db import migrations

from projects.triggers import append_only, changed, frozen_when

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
DATED = changed("project_id", "start", "end")
FROZEN_PERIOD = f"""
    (OLD.state NOT IN ('draft', 'returned') AND ({DATED} OR {changed("run_id")}))
    OR (OLD.verified_run_id IS NOT NULL AND ({DATED} OR NEW.verified_run_id IS NULL))
    OR (OLD.verified_run_id IS NOT NULL AND {changed("verified_run_id")}
        AND NOT (OLD.state = 'in_review' AND NEW.state = 'verified' AND NEW.verified_run_id = OLD.run_id))
"""


class Migration(migrations.Migration):
    dependencies = [("review", "0001_initial")]

    operations = [
        frozen_when("review_submission", f"OLD.state NOT IN ('submitted', 'in_review') OR {SUBMITTED}"),
        frozen_when("review_finding", RAISED),
        # Foreign keys from a version keep its period, run and record from being deleted.
        frozen_when("monitoring_period", FROZEN_PERIOD, allow_delete=True),
        append_only("review_periodversion"),
        append_only("review_acknowledgement"),
        append_only("review_reply"),
        append_only("review_attachment"),
    ]
