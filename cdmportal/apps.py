from importlib import import_module

from django.apps import AppConfig


class SiteConfig(AppConfig):
    name = "cdmportal"

    def ready(self) -> None:
        # Not in __init__.py, as is usual: the commands that only calculate must start without Celery.
        import_module("cdmportal.celery")
