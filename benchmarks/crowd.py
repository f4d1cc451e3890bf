"""Fifty signed-in users, five to a project, who read pages and write readings at once."""

import random
import statistics
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import requests

from benchmarks import large_project as large
from benchmarks.measuring import Finding, require_agreement, wait_for
from benchmarks.people import api_session, browser_session, new_user
from benchmarks.portfolio import small_project
from benchmarks.stack import Stack
from benchmarks.uploads import is_calculated
from methodologies.casefile import readings_document
from methodologies.engine.calendar import find_zone
from monitoring.readings.stored import stored_series
from monitoring.runs.cases import project_slots
from projects.models import Membership, Project, Role

USERS, SHARING_A_PROJECT = 50, 5
MEAN_PAUSE, SHARE_OF_WRITES = 2.0, 0.25


@dataclass
class Visitor:
    number: int
    project: Project
    paths: list[str]
    browser: requests.Session
    logger: requests.Session
    reads: list[float] = field(default_factory=list)
    writes: list[float] = field(default_factory=list)
    acknowledged: dict[str, int] = field(default_factory=dict)
    errors: int = 0

    def visit(self, url: str, until: float) -> None:
        chance = random.Random(self.number)
        while time.monotonic() + (pause := chance.uniform(0, 2 * MEAN_PAUSE)) < until:
            time.sleep(pause)
            started, is_write = time.perf_counter(), chance.random() < SHARE_OF_WRITES
            try:
                self.errors += not (
                    self._write(url) if is_write else self._read(url + chance.choice(self.paths))
                )
            except requests.RequestException as error:
                print(error, file=sys.stderr)
                self.errors += 1
            (self.writes if is_write else self.reads).append(time.perf_counter() - started)

    def _read(self, url: str) -> bool:
        return self.browser.get(url, allow_redirects=False, timeout=60).status_code == 200

    def _write(self, url: str) -> bool:
        """Those who share a project write into the same month of the same series, each to their own hours."""
        hour = len(self.writes) * SHARING_A_PROJECT + self.number % SHARING_A_PROJECT
        reading = {f"{datetime(large.YEARS[0], 1, 1) + timedelta(hours=hour):%Y-%m-%dT%H}": 1000 + hour}
        body: dict[str, Any] = {
            "series": [
                {"id": f"{boiler}/FF_project", "unit": "Nm3", "readings": reading}
                for boiler in large.BOILERS[:2]
            ]
        }
        is_stored = self.logger.post(
            f"{url}/api/v1/projects/{self.project.pk}/readings/", json=body, timeout=60
        ).ok
        self.acknowledged |= reading if is_stored else {}
        return is_stored


def measure(stack: Stack, seconds: int) -> Iterator[Finding]:
    visitors = list(_visitors(stack))
    projects = {visitor.project for visitor in visitors}
    wait_for(lambda: all(map(is_calculated, projects)), pause=0.2)
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(USERS) as pool:
        list(pool.map(lambda visitor: visitor.visit(stack.url, until), visitors))
    wait_for(lambda: all(map(is_calculated, projects)), pause=0.2)
    lost = sum(_lost_writes(project, [v for v in visitors if v.project == project]) for project in projects)
    errors = sum(visitor.errors for visitor in visitors)
    reads, writes = [t for v in visitors for t in v.reads], [t for v in visitors for t in v.writes]
    found = (
        f"{len(reads):,} pages ({_percentiles(reads)}) and {len(writes):,} writes ({_percentiles(writes)}); "
        f"{errors} errors, {lost} lost"
    )
    yield Finding(f"{USERS} users for {seconds} s", found, "no error, no lost write", errors == lost == 0)


def _visitors(stack: Stack) -> Iterator[Visitor]:
    for first in range(0, USERS, SHARING_A_PROJECT):
        users = [new_user(f"visitor-{number}") for number in range(first, first + SHARING_A_PROJECT)]
        project = small_project(users[0], "Shared project (made up)", with_readings=False)
        Membership.objects.bulk_create(
            Membership(project=project, user=user, role=Role.PARTICIPANT) for user in users[1:]
        )
        paths = ["/", project.get_absolute_url(), project.periods.all()[0].get_absolute_url()]
        for number, user in enumerate(users, first):
            yield Visitor(number, project, paths, browser_session(stack, user), api_session(stack, user))


def _lost_writes(project: Project, visitors: list[Visitor]) -> int:
    sent = {hour: figure for visitor in visitors for hour, figure in visitor.acknowledged.items()}
    stored = readings_document(stored_series(project, project_slots(project)[0]), find_zone(project.timezone))
    assert isinstance(stored, dict)
    emitted = project.periods.values_list("run__PE", flat=True)[0] or 0.0
    require_agreement([emitted], [2 * sum(stored.values()) * large.NCV * large.GAS_CO2], "The shared project")
    return sum(stored.get(hour) != figure for hour, figure in sent.items())


def _percentiles(times: list[float]) -> str:
    cuts = statistics.quantiles(times, n=20)
    return f"p50 {1000 * cuts[9]:.0f} ms, p95 {1000 * cuts[18]:.0f} ms"
