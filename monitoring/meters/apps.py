from django.apps import AppConfig

from projects.navigation import Link, design_row_notes, project_tabs


class MetersConfig(AppConfig):
    name = "monitoring.meters"

    def ready(self) -> None:
        from monitoring.meters.cases import forget_component
        from monitoring.meters.notes import EvidenceNotes
        from projects.changes import listener

        listener(forget_component)
        design_row_notes.append(EvidenceNotes)
        project_tabs.add(Link("Meters", "meters:list", order=46))
        project_tabs.add(Link("Evidence", "meters:evidence", order=48))
