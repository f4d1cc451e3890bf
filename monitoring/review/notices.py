"""Notices: each shows in the portal, and goes out by e-mail where that is configured."""

import logging
from collections.abc import Iterable
from datetime import timedelta
from email.header import Header
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.utils import timezone

from methodologies.engine.errors import InputError
from monitoring.jobs.queue import Work, handler, owe_later, owe_many
from monitoring.review.models import Notice
from projects.changes import Change
from projects.models import Role, User

logger = logging.getLogger(__name__)

MAIL_JOB = "mail-notice"
_SHORTEST_WAIT, _LONGEST_WAIT, _GIVE_UP_AFTER = timedelta(seconds=30), timedelta(hours=1), timedelta(days=3)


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
    subject = _subject(f"[cdmportal] {notice.project}: {notice.text}")
    try:
        send_mail(subject, render_to_string("review/notice_email.txt", context), None, [notice.user.email])
    except OSError as fault:
        _try_later(notice, fault)
    else:
        unsent.update(mailed_at=timezone.now())


def _subject(text: str) -> str:
    """On one line. A reader's program would decode what looks like =?utf-8?…?=, unless that is itself encoded."""
    line = " ".join(text.split())
    return " ".join(Header(line, "utf-8").encode().split()) if "=?" in line else line


def _try_later(notice: Notice, fault: OSError) -> None:
    """A mail server can be down for far longer than the few minutes that a job's own attempts last."""
    age = timezone.now() - notice.created_at
    is_refused = isinstance(fault, SMTPRecipientsRefused) and all(
        code >= 500 for code, _ in fault.recipients.values()
    )
    if is_refused or age > _GIVE_UP_AFTER:
        raise InputError(f"The notice could not be e-mailed: {fault}")
    logger.warning("A notice could not be e-mailed, and will be tried again: %s", fault)
    owe_later(MAIL_JOB, notice.pk, min(max(age, _SHORTEST_WAIT), _LONGEST_WAIT))
