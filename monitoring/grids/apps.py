from django.apps import AppConfig
from django.urls import reverse

from projects.navigation import Link, site_links


class GridsConfig(AppConfig):
    name = "monitoring.grids"

    def ready(self) -> None:
        from monitoring.grids import views
        from monitoring.grids.models import REF_KIND
        from monitoring.results.extensions import source_links
        from projects.assessments.extensions import overview_panels

        site_links.add(Link("Grids", "grids:list", order=65, shown=lambda user: user.is_staff))
        source_links[REF_KIND] = lambda project, key: (
            "See how the grid factor is calculated",
            reverse("grids:calculation", args=[key]),
        )
        overview_panels.add(views.assessments_panel)
