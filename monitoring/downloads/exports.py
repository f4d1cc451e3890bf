"""The files of a period or of one of its versions, for members of its project."""

import tempfile
from typing import IO

from django.core.files.storage import default_storage
from django.http import FileResponse, Http404
from django.utils.text import slugify

from methodologies import workbook
from monitoring.downloads.editions import Edition
from monitoring.downloads.sealing import sealed_archive
from monitoring.downloads.statements import statement_of
from monitoring.models import Period
from monitoring.reports import documents
from monitoring.reports.archive import layout
from monitoring.review.models import Submission
from projects.access import get_project
from projects.changes import Conflict
from projects.downloads import file_response
from projects.models import Action, User

MEDIA_TYPES = {
    **{f"report.{extension}": media_type for extension, media_type in documents.MEDIA_TYPES.items()},
    "workbook.xlsx": workbook.MEDIA_TYPE,
    "archive.zip": layout.MEDIA_TYPE,
    **{f"statement.{extension}": media_type for extension, media_type in documents.MEDIA_TYPES.items()},
}


def export_period(user: User, period: Period, *, name: str) -> FileResponse:
    """Its draft or, while it is frozen, the version that it shows. `name` is a key of MEDIA_TYPES."""
    get_project(user, period.project_id, Action.VIEW)
    return _export(Edition.of_period(period), name)


def export_submission(user: User, submission: Submission, *, name: str) -> FileResponse:
    get_project(user, submission.project_id, Action.VIEW)
    return _export(Edition.of_submission(submission), name)


def _export(edition: Edition, name: str) -> FileResponse:
    if name not in MEDIA_TYPES:
        raise Http404(f"There is no such file. Ask for one of: {', '.join(MEDIA_TYPES)}.")
    period, submission = edition.period, edition.submission
    project = slugify(period.project.name, allow_unicode=True)[:40] or "project"
    version = f"v{submission.number}" if submission else "draft"
    full_name = f"{project}_{period.start}_{period.end}_{version}_{name}"
    return file_response(_content(edition, name), full_name, MEDIA_TYPES[name])


def _content(edition: Edition, name: str) -> bytes | IO[bytes]:
    kind, _, extension = name.partition(".")
    if kind == "workbook":
        return edition.workbook()
    if kind == "archive":
        return _archive(edition)
    return documents.render(edition.report() if kind == "report" else statement_of(edition), extension)


def _archive(edition: Edition) -> IO[bytes]:
    submission = edition.submission
    if submission and submission.state == Submission.State.VERIFIED:
        sealed = sealed_archive(submission)
        try:
            return default_storage.open(sealed.path)
        except FileNotFoundError:
            message = (
                "The sealed archive is missing from the portal's storage. Ask an administrator to restore it."
            )
            raise Conflict(message, code="damaged") from None
    file = tempfile.TemporaryFile()  # noqa: SIM115 (the response closes it)
    try:
        edition.write_archive(file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    return file
