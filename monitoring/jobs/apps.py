from django.apps import AppConfig


class JobsConfig(AppConfig):
    name = "monitoring.jobs"
    verbose_name = "Background work"
