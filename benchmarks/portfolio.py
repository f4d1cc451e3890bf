"""Many small projects, made up: each has two boilers and ten yearly periods of monthly readings."""

import uuid
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model

from benchmarks import large_project as large
from benchmarks.measuring import wait_for
from benchmarks.uploads import is_calculated
from methodologies.library import find_methodology
from monitoring.models import FactorUse, Period, Run, RunRecord, SeriesMonth
from monitoring.transfer import import_case
from projects.models import Component, Membership, Project, User

Row = TypeVar("Row", bound=Model)
MONTHS = [f"{year}-{month:02}" for year in large.YEARS for month in range(1, 13)]
GAS_A_YEAR = 2 * 12 * 400_000


def small_project(user: User, name: str, *, with_readings: bool = True) -> Project:
    """It burns diesel in the baseline, so that a change to that fuel's default reaches no large project."""
    gas = {"unit": "Nm3", "readings": dict.fromkeys(MONTHS, 400_000) if with_readings else {}}
    document: dict[str, Any] = large.design(dict.fromkeys(large.BOILERS, gas)) | {"name": name}
    document["applicability"] = {question.key: True for question in find_methodology("ACM0009").questions}
    document["components"] = document["components"][:2]
    for component in document["components"]:
        component["values"] |= {"fuel": "gas-diesel-oil", "EF_CO2": None}
    return import_case(user, document)


def fill_portfolio(user: User, count: int) -> None:
    """One project is entered and calculated; the others are copies of its rows, which is far quicker."""
    model = small_project(user, "Project 0 (made up)")
    wait_for(lambda: is_calculated(model))
    periods = list(model.periods.select_related("run__record").prefetch_related("factor_uses"))
    owned = [*model.components.all(), *model.memberships.all(), *model.series_months.all()]
    for first in range(1, count, 100):
        rows: dict[type[Model], list[Any]] = {
            kind: []
            for kind in (Project, Component, Membership, SeriesMonth, Period, Run, RunRecord, FactorUse)
        }
        for number in range(first, min(first + 100, count)):
            project = _copy(model, rows, name=f"Project {number} (made up)")
            for row in owned:
                _copy(row, rows, project_id=project.pk)
            for period in periods:
                assert period.run is not None
                own = _copy(period, rows, project_id=project.pk, run_id=uuid.uuid4())
                _copy(period.run, rows, id=own.run_id, period_id=own.pk)
                _copy(period.run.record, rows, run_id=own.run_id)
                for use in period.factor_uses.all():
                    _copy(use, rows, period_id=own.pk)
        with transaction.atomic():
            for kind, made in rows.items():
                kind._default_manager.bulk_create(made, batch_size=2000)


def _copy(row: Row, rows: dict[type[Model], list[Any]], **changes: object) -> Row:
    fields = {
        field.attname: getattr(row, field.attname)
        for field in row._meta.concrete_fields
        if not field.primary_key
    }
    copy = type(row)(**fields | changes)
    rows[type(row)].append(copy)
    return copy
