import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("monitoring", "0002_immutable_blocks_and_runs"),
        ("review", "0002_frozen_submissions"),
    ]

    operations = [
        migrations.CreateModel(
            name="Narrative",
            fields=[
                (
                    "period",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="narrative",
                        serialize=False,
                        to="monitoring.period",
                    ),
                ),
                ("texts", models.JSONField(default=dict, help_text="By the key of each section.")),
            ],
        ),
        migrations.CreateModel(
            name="SealedArchive",
            fields=[
                (
                    "submission",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="archive",
                        serialize=False,
                        to="review.submission",
                    ),
                ),
                ("digest", models.CharField(help_text="SHA-256 of its manifest.", max_length=64)),
                ("path", models.CharField(help_text="In the portal's storage.", max_length=200)),
                ("sealed_at", models.DateTimeField(default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="SubmittedNarrative",
            fields=[
                (
                    "submission",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="narrative",
                        serialize=False,
                        to="review.submission",
                    ),
                ),
                ("texts", models.JSONField(default=dict)),
            ],
        ),
    ]
