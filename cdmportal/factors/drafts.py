"""An administrator's draft: changes that are checked and kept, but move no figure until they are published."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import F

from cdmportal.factors.models import FactorChange, Publication
from cdmportal.factors.rules import check_no_overlap, check_row
from methodologies.casefile import shapes
from methodologies.engine.calendar import ONE_DAY
from methodologies.engine.errors import InputError
from methodologies.engine.factors import FactorRow, Factors
from methodologies.tables import current_factors
from projects.changes import Conflict
from projects.models import User

Edit = tuple[FactorRow | None, FactorRow]  # the row as it stands, or None for a new one, and as it is to be


def require_administrator(user: User) -> None:
    if not (user.is_active and user.is_staff):
        raise PermissionDenied("Only an administrator can change default values.")


def draft_of(user: User) -> Publication | None:
    return Publication.objects.filter(author=user, published_at=None).first()


def with_changes(factors: Factors, changes: Iterable[FactorChange]) -> Factors:
    """The tables as some changes would leave them."""
    rows = list(factors)
    for change in changes:
        if change.old is not None:
            if change.old not in rows:
                raise Conflict(
                    f"Someone has changed {change.old.name} meanwhile. Remove it from your draft and edit "
                    "it again."
                )
            rows.remove(change.old)
        rows += [change.new] if change.new else []
    return Factors(rows)


def stage(user: User, edits: Sequence[Edit], *, reason: str) -> Publication:
    """Adds edits to the user's draft, all or none.

    A row that the draft already changes takes the new edit.
    """
    with shapes.at("reason"):
        if not (reason := shapes.text(reason)):
            raise InputError("Give the reason for the change.")
    with _changing_draft(user) as draft:
        for old, new in edits:
            check_row(new)
            if old is not None and (old.table, old.key) != (new.table, new.key):
                raise InputError("A row's key cannot change. Add a new row.", "key")
            for earlier in draft.changes.filter(table=new.table, key=new.key):
                if earlier.old == old and (old is not None or (earlier.new and earlier.new.ref == new.ref)):
                    earlier.delete()
            if new != old:
                draft.changes.create(
                    table=new.table,
                    key=new.key,
                    before=old and old.as_json(),
                    after=new.as_json(),
                    reason=reason,
                )
        check_draft(draft)
    return draft


def stage_successor(user: User, old: FactorRow, new: FactorRow, *, reason: str) -> Publication:
    """A new value from a date: the old row stays, and ends the day before."""
    if new.valid_from is None or not old.is_valid_on(new.valid_from - ONE_DAY):
        raise InputError(
            "Give the first day of the new value, later than that of the present one.", "valid_from"
        )
    return stage(user, [(old, replace(old, valid_to=new.valid_from - ONE_DAY)), (None, new)], reason=reason)


def stage_confirmation(user: User, rows: Sequence[FactorRow], *, reason: str) -> Publication:
    return stage(user, [(row, replace(row, confirmed=True)) for row in rows], reason=reason)


def unstage(user: User, table: str, key: str) -> None:
    """Removes all that the draft does to one key, since its rows' dates depend on each other."""
    with _changing_draft(user) as draft:
        draft.changes.filter(table=table, key=key).delete()


def check_draft(draft: Publication) -> None:
    changes = list(draft.changes.all())
    check_no_overlap(with_changes(current_factors(), changes), {(each.table, each.key) for each in changes})


@contextmanager
def _changing_draft(user: User) -> Iterator[Publication]:
    require_administrator(user)
    with transaction.atomic():
        draft, _ = Publication.objects.select_for_update().get_or_create(author=user, published_at=None)
        yield draft
        Publication.objects.filter(pk=draft.pk).update(revision=F("revision") + 1)
        draft.refresh_from_db()
        draft.impacts.all().delete()
