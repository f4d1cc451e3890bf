from django.db import migrations

from projects.triggers import append_only


class Migration(migrations.Migration):
    dependencies = [("downloads", "0001_initial")]

    operations = [append_only("downloads_submittednarrative"), append_only("downloads_sealedarchive")]
