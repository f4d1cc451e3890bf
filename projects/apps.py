from django.apps import AppConfig

from projects.navigation import Link, account_links, project_tabs, site_links


class ProjectsConfig(AppConfig):
    name = "projects"
    verbose_name = "People and organisations"

    def ready(self) -> None:
        project_tabs.add(Link("Design", "projects:design", order=20))
        project_tabs.add(Link("Members", "projects:members", order=80))
        project_tabs.add(Link("Audit log", "projects:audit", order=90))
        site_links.add(Link("Administration", "admin:index", order=90, shown=lambda user: user.is_staff))
        account_links.add(Link("Your profile", "projects:profile", order=10))
        account_links.add(Link("Change password", "account_change_password", order=20))
        account_links.add(Link("Two-factor sign-in", "mfa_index", order=30))
