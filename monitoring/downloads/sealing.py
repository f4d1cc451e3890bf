"""The archive of a verified version is made once, and kept."""

import tempfile
from collections.abc import Iterator

from django.core.files.base import File
from django.core.files.storage import default_storage

from methodologies.engine.errors import InputError
from monitoring.downloads.editions import Edition
from monitoring.downloads.models import SealedArchive
from monitoring.jobs.queue import Work, handler, owe
from monitoring.reports.archive.verifying import verify_archive
from monitoring.review.models import Submission
from monitoring.review.subjects import PERIOD
from projects.changes import Change, Scope, changing

SEAL = "seal"


def owe_seal(change: Change, submission: Submission) -> None:
    if submission.kind == PERIOD:
        owe(SEAL, submission.pk)


@handler(SEAL)
def seal_verified(work: Work) -> None:
    sealed_archive(Submission.objects.get(pk=work.key))


def sealed_archive(submission: Submission) -> SealedArchive:
    """Of a verified version. It is sealed now if no worker has done so yet."""
    if sealed := SealedArchive.objects.filter(submission=submission).first():
        return sealed
    with tempfile.TemporaryFile() as file:
        digest = Edition.of_submission(submission).write_archive(file)
        file.seek(0)
        path = default_storage.save(f"archives/{submission.pk}.zip", File(file))
    summary = f"Sealed the archive of {submission}"
    with changing(None, submission.project, "archive.sealed", summary, scope=Scope.RECORD) as change:
        sealed, is_new = SealedArchive.objects.get_or_create(
            submission=submission, defaults={"digest": digest, "path": path}
        )
        change.after, change.is_void = {"digest": digest}, not is_new
    if sealed.path != path:
        default_storage.delete(path)  # someone sealed it at the same moment
    return sealed


def find_faults() -> Iterator[str]:
    """Verifies every sealed archive against its digest, as after a restore. Faults name ids, not projects."""
    for sealed in SealedArchive.objects.order_by("sealed_at").iterator():
        try:
            with default_storage.open(sealed.path) as file:
                faults = verify_archive(file, sealed.digest).faults
        except FileNotFoundError:
            faults = ["its file is missing."]
        except InputError as refusal:
            faults = [refusal.message]
        yield from (f"Archive of submission {sealed.pk}: {fault}" for fault in faults)
