from django.db import migrations

from projects.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("monitoring", "0001_initial")]

    operations = [
        append_only("monitoring_block"),
        # A draft period may be deleted with its runs; those that a submission pins are protected by it.
        append_only("monitoring_run", allow_delete=True),
        append_only("monitoring_runrecord", allow_delete=True),
    ]
