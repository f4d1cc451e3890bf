from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor

from projects.triggers import append_only


def store_uncompressed(apps: Apps, editor: BaseDatabaseSchemaEditor) -> None:
    """PostgreSQL would spend time compressing what is compressed already."""
    if editor.connection.vendor == "postgresql":
        editor.execute("ALTER TABLE monitoring_block ALTER data SET STORAGE EXTERNAL")
        editor.execute("ALTER TABLE monitoring_runrecord ALTER content SET STORAGE EXTERNAL")


class Migration(migrations.Migration):
    dependencies = [("monitoring", "0001_initial")]

    operations = [
        migrations.RunPython(store_uncompressed, migrations.RunPython.noop),
        append_only("monitoring_block"),
        # A draft period may be deleted with its runs; those that a submission pins are protected by it.
        append_only("monitoring_run", allow_delete=True),
        append_only("monitoring_runrecord", allow_delete=True),
    ]
