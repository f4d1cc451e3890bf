from django.apps import AppConfig

from projects.navigation import Link, site_links


class ReviewConfig(AppConfig):
    name = "monitoring.review"

    def ready(self) -> None:
        from monitoring.review import independence, notices, submissions
        from projects.changes import guard, listener

        guard(independence.remember_author)
        guard(independence.remember_participants)
        listener(independence.remember_participants)
        listener(submissions.follow_transition)
        site_links.add(Link("Review", "review:queue", order=40))
        site_links.add(Link("Notices", "review:notices", order=45, badge=notices.count_unread))
