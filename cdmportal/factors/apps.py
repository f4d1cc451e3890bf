from django.apps import AppConfig
from django.db.models.signals import post_migrate

from monitoring.navigation import period_banners
from projects.navigation import Link, site_links


class FactorsConfig(AppConfig):
    name = "cdmportal.factors"

    def ready(self) -> None:
        from cdmportal.factors import publishing  # noqa: F401 (registers its job)
        from cdmportal.factors.impact import frozen_period_banner
        from cdmportal.factors.upgrades import follow_upgrade

        site_links.add(Link("Default values", "factors:tables", order=60))
        period_banners.add(frozen_period_banner)
        post_migrate.connect(follow_upgrade, sender=self)
