"""Notices: each shows in the portal, and goes out by e-mail where that is configured."""

from collections.abc import Iterable

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from monitoring.jobs.queue import Work, handler, owe_many
from monitoring.review.models import Notice
from projects.changes import Change
from projects.models import Role, User

MAIL_JOB = "mail-notice"


def notify(change: Change, roles: Iterable[Role], text: str, path: str) -> None:
    """Tells the members in some roles, but not whoever made the change, who has now seen that page."""
    mark_read(change.project.notices.filter(user=change.user, path=path))
    members = change.project.memberships.filter(role__in=roles, user__is_active=True)
    notices = Notice.objects.bulk_create(
        Notice(user_id=user_id, project=change.project, text=text, path=path)
        for user_id in members.exclude(user=change.user).values_list("user_id", flat=True)
    )
    if settings.EMAIL_CONFIGURED:
        owe_many(MAIL_JOB, (notice.pk for notice in notices))


def notices_of(user: User) -> QuerySet[Notice]:
    """Those of a project go when one leaves it."""
    return user.notices.filter(project__memberships__user=user)


def count_unread(user: User) -> int:
    return notices_of(user).filter(read_at=None).count()


def mark_read(notices: QuerySet[Notice]) -> None:
    notices.filter(read_at=None).update(read_at=timezone.now())


@handler(MAIL_JOB)
def mail_notice(work: Work) -> None:
    unsent = Notice.objects.filter(pk=work.key, mailed_at=None, user__is_active=True)
    notice = unsent.select_related("user", "project").first()
    if notice is None or not notices_of(notice.user).filter(pk=notice.pk).exists():
        return
    context = {"notice": notice, "link": settings.SITE_URL.rstrip("/") + notice.path}
    subject = " ".join(f"[cdmportal] {notice.project}: {notice.text}".split())
    send_mail(subject, render_to_string("review/notice_email.txt", context), None, [notice.user.email])
    unsent.update(mailed_at=timezone.now())
