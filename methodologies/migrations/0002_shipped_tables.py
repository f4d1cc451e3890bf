from typing import Any

from django.db import migrations

from methodologies.shipped import shipped_factors
from methodologies.tables import install_rows


def load(apps: Any, schema_editor: Any) -> None:
    install_rows(
        shipped_factors(), apps.get_model("methodologies", "DefaultFactor"), schema_editor.connection.alias
    )


class Migration(migrations.Migration):
    dependencies = [("methodologies", "0001_initial")]
    operations = [migrations.RunPython(load, migrations.RunPython.noop)]
