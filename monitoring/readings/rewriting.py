"""Storing the months of a series anew, with the record of what was there before."""

from collections.abc import Sequence
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from django.utils import timezone

from methodologies.casefile import readings_document
from methodologies.engine.calendar import describe_span, find_zone, local_time
from methodologies.engine.series import Origin
from monitoring.models import Block, Entry, EntryMonth, SeriesMonth
from monitoring.readings.blocks import encode
from monitoring.readings.rows import Rows, month_of
from monitoring.readings.slots import Address
from projects.changes import Change

# Beyond this the audit log holds a summary and the hashes of the blocks, which keep every reading.
MOST_READINGS_LOGGED = 60


@dataclass(frozen=True)
class Rewrite:
    """`months` are those that held the `kept` and the `replaced` readings."""

    address: Address
    label: str
    months: Sequence[SeriesMonth]
    kept: Rows
    written: Rows
    replaced: Rows


def new_entry(change: Change, how: str, origin: Origin | None, reason: str) -> Entry:
    entry = Entry(project=change.project, user=change.user, reason=reason)
    label = origin.label if origin else f"{how} by {change.user or 'the portal'} on {timezone.now():%Y-%m-%d}"
    entry.label, entry.ref = label[:500], origin.ref if origin and origin.ref else f"entry:{entry.pk}"
    return entry


def rewrite(change: Change, entry: Entry, rewrites: Sequence[Rewrite]) -> Entry | None:
    """Stores them as one entry, and tells the change what it did. With no difference, the change is void."""
    rewrites = [each for each in rewrites if len(each.written) or len(each.replaced)]
    if not rewrites:
        change.void()
        return None
    blocks: list[Block] = []
    current: list[SeriesMonth] = []
    records: list[EntryMonth] = []
    gone: list[int] = []
    for each in rewrites:
        where = dict(zip(("component", "key", "channel"), each.address, strict=True))
        before = {month.month: month for month in each.months}
        after = dict(Rows.joined([each.kept, each.written]).by_month())
        for month in sorted(
            {int(m) for rows in (each.written, each.replaced) for m in _distinct_months(rows)}
        ):
            old, rows = before.get(month), after.get(month)
            block = None if rows is None else encode(rows)
            records.append(
                EntryMonth(
                    entry_id=entry.pk,
                    month=month,
                    before_id=old.block_id if old else None,
                    after_id=block.pk if block else None,
                    **where,
                )
            )
            gone += [old.pk] if old else []
            if rows is not None and block is not None:
                blocks.append(block)
                current.append(_series_month(change, block, rows, month=month, **where))
    entry.save()
    Block.objects.bulk_create(blocks, batch_size=200, ignore_conflicts=True)
    SeriesMonth.objects.filter(pk__in=gone).delete()
    SeriesMonth.objects.bulk_create(current, batch_size=1000)
    EntryMonth.objects.bulk_create(records, batch_size=1000)
    _describe(change, entry, rewrites, records)
    return entry


def _distinct_months(rows: Rows) -> set[int]:
    months = month_of(rows.starts)
    return {*months[:1].tolist(), *months[1:][months[1:] != months[:-1]].tolist()}


def _series_month(change: Change, block: Block, rows: Rows, **where: object) -> SeriesMonth:
    span, first = rows.span, rows.batch(0)
    return SeriesMonth(
        project_id=change.project.pk,
        block_id=block.pk,
        starts_at=span.start,
        ends_at=span.end,
        count=len(rows),
        unit=first.unit,
        is_event=first.is_event,
        **where,
    )


def _describe(change: Change, entry: Entry, rewrites: Sequence[Rewrite], records: list[EntryMonth]) -> None:
    zone = find_zone(change.project.timezone)
    touched = [rows for each in rewrites for rows in (each.written, each.replaced) if len(rows)]
    last = max(int(rows.starts[-1]) if rows.batch(0).is_event else rows.span.end - 1 for rows in touched)
    change.days = (
        local_time(min(rows.span.start for rows in touched), zone).date(),
        local_time(last, zone).date(),
    )

    def logged(rows: Rows, address: Address, side: str) -> dict[str, object]:
        return _logged(
            rows,
            zone,
            [sha for record in records if record.address == address and (sha := getattr(record, side))],
        )

    change.before = {e.label: logged(e.replaced, e.address, "before_id") for e in rewrites if len(e.replaced)}
    change.after = {e.label: logged(e.written, e.address, "after_id") for e in rewrites if len(e.written)}
    if entry.reason:
        change.summary = f"{change.summary}. Reason: {entry.reason}"


def _logged(rows: Rows, zone: ZoneInfo, blocks: list[str]) -> dict[str, object]:
    if len(rows) > MOST_READINGS_LOGGED:
        return {"readings": f"{len(rows):,} in {describe_span(rows.span, zone)}", "blocks": " ".join(blocks)}
    series = rows.as_series()
    return {"unit": series.unit.text, "readings": readings_document(series, zone)}
