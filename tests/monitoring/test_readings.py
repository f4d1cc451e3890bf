import numpy as np
import pytest
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from pytest import approx

from methodologies.casefile import readings_document
from methodologies.engine.calendar import find_zone, parse_interval
from methodologies.engine.errors import InputError
from methodologies.engine.series import Detail, Origin, Series
from methodologies.engine.units import parse_unit
from monitoring.models import Block, Entry, Run
from monitoring.readings.blocks import decode, encode, load_blocks
from monitoring.readings.rows import Rows
from monitoring.readings.stored import history, stored_series
from monitoring.readings.undoing import restore_readings, undo_entry
from monitoring.readings.writing import ReasonNeeded, preview_readings, write_readings
from projects.audit import entries_of
from projects.changes import Conflict, Scope, changing
from projects.services import update_project
from tests.cases import series
from tests.engine.boiler import boiler
from tests.monitoring.factories import enter, periods_of, project_from, slot_of, update_of
from tests.projects.factories import add_member, participant_of

pytestmark = pytest.mark.django_db
GAS, UTC = "boiler/FF_project", find_zone("UTC")


@pytest.fixture
def project():
    return project_from(boiler({"2015-01": 1000, "2015-02": 2000}))


def gas_of(project):
    return readings_document(stored_series(project, slot_of(project, GAS)), UTC)


def in_a_change(project, action, *arguments):
    with changing(participant_of(project), project, "readings.undone", "Undid", scope=Scope.DATA) as change:
        action(change, *arguments)


def test_a_block_reads_back_whole():
    starts = np.array([-5, 100, 100, 2**33])
    details = {1: Detail(sample=(1.0, 2.0)), 2: Detail(loads=((0.5, 3.0),)), 3: Detail(estimate="Störung\n")}
    given = Series(starts, starts + 7, np.array([0.1, 1e300, 0.0, 5.0]), parse_unit("m³"), True, details)
    rows = decode(encode(Rows.of(given, Origin("a\nb", "import:1"), np.array([9, 3, 4, 5]))).data)
    found = rows.as_series()
    assert [found.starts.tolist(), found.ends.tolist(), found.values.tolist()] == [
        each.tolist() for each in (starts, starts + 7, given.values)
    ]
    assert (found.details, found.is_event, found.origins, rows.lines.tolist()) == (
        details,
        True,
        [Origin("a\nb", "import:1")],
        [9, 3, 4, 5],
    )


def test_a_block_that_does_not_match_its_hash_is_refused():
    Block.objects.create(sha256="0" * 64, data=b"{}")
    with pytest.raises(InputError, match="damaged"):
        load_blocks(["0" * 64])


@pytest.mark.parametrize(("model", "change"), [(Block, {"data": b""}), (Run, {"ER": 1e6})])
def test_the_database_refuses_to_change_a_block_or_a_run(project, model, change):
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**change)


def test_readings_keep_the_unit_that_they_were_given_in(project):
    enter(project, GAS, "1000 Nm3", {"2015-03": 3})
    assert gas_of(project) == {"2015-01": 1000, "2015-02": 2000, "2015-03": 3000}
    (revision,) = history(project, slot_of(project, GAS), parse_interval("2015-03", UTC))
    assert (revision.after.values.tolist(), revision.after.batch(0).unit) == ([3], "1000 Nm3")


def test_the_same_readings_again_change_nothing(project):
    logged = entries_of(project).count()
    outcome = enter(project, GAS, "1000 Nm3", {"2015-01": 1, "2015-02": 2})
    assert (outcome.entry, outcome.unchanged, entries_of(project).count()) == (None, 2, logged)


def test_replacing_needs_a_reason_and_keeps_the_old_value(project):
    with pytest.raises(ReasonNeeded):
        enter(project, GAS, "Nm3", {"2015-02": 2500, "2015-03": 1})
    assert "2015-03" not in gas_of(project)
    enter(project, GAS, "Nm3", {"2015-02": 2500}, reason="Misread")
    newest, _ = history(project, slot_of(project, GAS), parse_interval("2015-02", UTC))
    assert (newest.entry.reason, newest.before.values.tolist(), newest.after.values.tolist()) == (
        "Misread",
        [2000],
        [2500],
    )
    logged = entries_of(project).filter(summary__contains="Misread").get()
    assert [side["boiler: Gas burnt"]["readings"] for side in (logged.before, logged.after)] == [
        {"2015-02": 2000},
        {"2015-02": 2500},
    ]


def test_a_reading_replaces_all_that_it_overlaps_even_from_an_earlier_month(project):
    enter(project, GAS, "Nm3", {"2015-03-01/2015-08-31": 9})
    update = update_of(project, GAS, "Nm3", {"2015-07": 1})
    assert preview_readings(project, [update]).effects[0].replaced.values.tolist() == [9]
    write_readings(participant_of(project), project, [update], reason="Finer")
    assert gas_of(project) == {"2015-01": 1000, "2015-02": 2000, "2015-07": 1}


def test_a_cleared_span_becomes_a_hole(project):
    update = update_of(project, GAS, "Nm3", {}, cleared=[parse_interval("2015-01", UTC)])
    write_readings(participant_of(project), project, [update], reason="Wrong meter")
    assert gas_of(project) == {"2015-02": 2000}


def test_events_that_share_a_time_are_matched_one_for_one():
    project = project_from(boiler(series("Nm3", [{"2015-03-01": 5}, {"2015-03-01": 5}], kind="event")))
    outcome = enter(project, GAS, "Nm3", [{"2015-03-01": 5}] * 3 + [{"2015-02-01": 1}])
    assert [outcome.unchanged, outcome.written, outcome.replaced] == [2, 2, 0]
    assert stored_series(project, slot_of(project, GAS)).values.tolist() == [1, 5, 5, 5]


@pytest.mark.parametrize(("unit", "message"), [("t", "are in Nm3"), ("kWh (gross)", "gross")])
def test_readings_that_cannot_join_the_stored_ones_are_refused(project, unit, message):
    with pytest.raises(InputError, match=f"boiler: Gas burnt.*{message}"):
        enter(project, GAS, unit, {"2015-06": 1})


def test_all_readings_can_be_replaced_by_ones_of_another_dimension(project):
    enter(project, GAS, "GJ", {"2015-01": 1000, "2015-02": 2000}, reason="They were energy")
    assert stored_series(project, slot_of(project, GAS)).unit.text == "GJ"


def test_only_participants_write(project):
    with pytest.raises(PermissionDenied):
        enter(project, GAS, "Nm3", {"2015-03": 1}, user=add_member(project, "validator"))


def test_undoing_puts_back_what_was_replaced_and_leaves_later_readings(project):
    entry = enter(project, GAS, "Nm3", {"2015-02-01/2015-02-14": 7, "2015-03": 8}, reason="Finer").entry
    with pytest.raises(Conflict), transaction.atomic():
        enter(project, GAS, "Nm3", {"2015-03": 9}, reason="Later")
        in_a_change(project, undo_entry, entry)
    enter(project, GAS, "Nm3", {"2015-04": 9})
    in_a_change(project, undo_entry, entry)
    assert gas_of(project) == {"2015-01": 1000, "2015-02": 2000, "2015-04": 9}
    assert Entry.objects.get(pk=entry.pk).undone_at


def test_a_periods_readings_can_be_put_back_to_those_of_a_run(project):
    run = periods_of(project)[0].run
    enter(project, GAS, "Nm3", {"2015-01-15/2015-02-14": 7, "2015-06": 8, "2016-01": 9}, reason="Correction")
    in_a_change(project, restore_readings, run, "Dropped")
    assert gas_of(project) == {"2015-01": 1000, "2015-02": 2000, "2016-01": 9}
    assert periods_of(project)[0].run.figures == approx(run.figures)


@pytest.mark.parametrize("changes", [{"timezone": "Asia/Kolkata"}, {"crediting_start": "2015-02-01"}])
def test_the_design_cannot_shift_readings_or_strand_periods(project, changes):
    with pytest.raises(Conflict):
        update_project(participant_of(project), project, changes=changes)


def test_putting_back_a_straddling_bill_leaves_no_overlap_beyond_the_period():
    project = project_from(boiler({"2015-12-15/2016-02-14": 6200}))
    run = periods_of(project)[0].run
    enter(
        project,
        GAS,
        "Nm3",
        {"2015-12-15/2015-12-31": 1, "2016-01": 2, "2016-02": 3, "2016-03": 4},
        reason="Finer",
    )
    in_a_change(project, restore_readings, run, "Dropped")
    assert gas_of(project) == {"2015-12-15/2016-02-14": 6200, "2016-03": 4}
