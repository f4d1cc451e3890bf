from django.apps import AppConfig

from projects.navigation import Link, project_tabs


class MetersConfig(AppConfig):
    name = "monitoring.meters"

    def ready(self) -> None:
        from monitoring.meters.cases import forget_component
        from projects.changes import listener

        listener(forget_component)
        project_tabs.add(Link("Meters", "meters:list", order=46))
        project_tabs.add(Link("Evidence", "meters:evidence", order=48))
