"""Changing a project's design. Each function has the engine read the whole design before it is kept.

`changes` maps a key to its value in case-file form, or to None to remove it. `expected` holds what the
caller last saw under those keys: if someone has changed one since, the answer is a Conflict.
"""

from collections.abc import Iterable, Mapping
from contextlib import AbstractContextManager, suppress
from datetime import date
from itertools import count
from typing import Any

from django.db import transaction
from django.db.models import ProtectedError, RestrictedError
from django.utils.text import slugify

from methodologies.casefile import FORMAT, load_case, shapes
from methodologies.engine.declarations import Form
from methodologies.engine.errors import InputError
from methodologies.library import find_methodology
from methodologies.tables import current_factors
from projects.changes import Change, Conflict, Scope, changing
from projects.design import Design, as_reply
from projects.models import Component, Membership, Project, Role, User
from projects.places import Step
from projects.text import clean_name

Values = Mapping[str, Any]
BASICS = ("name", "version", "crediting_start", "crediting_end", "timezone")


def create_project(
    user: User,
    *,
    name: str,
    methodology: str,
    crediting_start: date,
    crediting_end: date,
    version: str = "",
    timezone: str = "UTC",
    values: Values | None = None,
    applicability: Values | None = None,
    components: Iterable[Values] = (),
    is_draft: bool = False,
) -> Project:
    """`components` are as in a case file. The user becomes the first participant."""
    document = {
        "format": FORMAT,
        "methodology": methodology,
        "version": version,
        "timezone": timezone,
        "crediting_period": {"start": crediting_start, "end": crediting_end},
        "applicability": applicability or {},
        "values": values or {},
        "components": list(components),
    }
    case = load_case(document, current_factors())
    with transaction.atomic():
        project = Project.objects.create(
            name=clean_name(name),
            organisation=user.organisation,
            methodology=case.methodology.key,
            version=case.methodology.version,
            timezone=case.zone.key,
            crediting_start=case.crediting_period.start,
            crediting_end=case.crediting_period.end,
            values=_storable(values or {}),
            applicability={key: as_reply(reply) for key, reply in _storable(applicability or {}).items()},
            wizard_step=Step.APPLICABILITY if is_draft else "",
        )
        Membership.objects.create(project=project, user=user, role=Role.PARTICIPANT)
        with changing(user, project, "project.created", "Created the project", scope=Scope.DESIGN) as change:
            Component.objects.bulk_create(
                Component(
                    project=project,
                    key=component.id,
                    kind=component.kind.key,
                    name=clean_name(component.name, f"component {component.id}, name", required=False),
                    values=_storable(component.values.answers.values),
                    position=position,
                )
                for position, component in enumerate(case.components)
            )
            change.after = Design(project, case.factors).document()
    project.role = Role.PARTICIPANT
    return project


def update_project(
    user: User, project: Project, *, changes: Values, expected: Values | None = None
) -> Project:
    """Changes any of BASICS."""
    changes = dict(changes)
    shapes.mapping(changes, BASICS)
    for key, value in changes.items():
        with shapes.at(key):
            if value is None:
                raise InputError("This cannot be left empty.")
            changes[key] = str(shapes.day(value)) if key.startswith("crediting") else shapes.text(value)
    if "name" in changes:
        changes["name"] = clean_name(changes["name"])
    if "version" in changes:
        changes["version"] = find_methodology(project.methodology, changes["version"]).version
    scope = Scope.RECORD if changes.keys() <= {"name"} else Scope.DESIGN
    with changing(user, project, "project.changed", "Changed the project", scope=scope) as change:
        for key, value in _merge(change, basics_of(change.project), changes, expected).items():
            setattr(change.project, key, date.fromisoformat(value) if key.startswith("crediting") else value)
        Design(change.project).check()
        change.project.save(update_fields=BASICS)
    project.refresh_from_db(fields=BASICS)
    return project


def basics_of(project: Project) -> dict[str, str]:
    return {key: str(getattr(project, key)) for key in BASICS}


def set_values(
    user: User,
    project: Project,
    *,
    changes: Values,
    expected: Values | None = None,
    scope: Scope = Scope.DESIGN,
) -> Project:
    """Changes values of the project as a whole."""
    with changing(user, project, "values.changed", "Changed the project's values", scope=scope) as change:
        change.project.values = _merge(change, change.project.values, changes, expected)
        Design(change.project).check()
        change.project.save(update_fields=["values"])
    project.values = change.project.values
    return project


def set_applicability(
    user: User, project: Project, *, changes: Values, expected: Values | None = None
) -> Project:
    """A reply is true, false or `{answer, source}`, where `source` describes the evidence."""
    summary = "Changed the answers on applicability"
    with changing(user, project, "applicability.changed", summary, scope=Scope.DESIGN) as change:
        stored, changes = _replies(change.project.applicability), _replies(changes)
        change.project.applicability = _merge(change, stored, changes, expected and _replies(expected))
        Design(change.project).check()
        change.project.save(update_fields=["applicability"])
    project.applicability = change.project.applicability
    return project


def add_component(
    user: User, project: Project, *, kind: str, name: str = "", key: str = "", values: Values | None = None
) -> Component:
    """With no `key`, one is made from the name. It never changes."""
    with shapes.at("kind"):
        kind = shapes.one_of(kind, find_methodology(project.methodology, project.version).kind_by_key)
    name, values = clean_name(name, required=False), _storable(values or {})
    component = Component(project=project, key=key.strip(), kind=kind, name=name, values=values)
    with _changing_component(user, component, "added", values) as change:
        design = Design(change.project)
        component.key = component.key or _free_key(name or kind, {each.key for each in design.components})
        component.position = max((each.position + 1 for each in design.components), default=0)
        design.components.append(component)
        design.check()
        component.save()
        change.summary, change.after = f"Added {component}", component.as_document()
    return component


def update_component(
    user: User,
    component: Component,
    *,
    name: str | None = None,
    changes: Values | None = None,
    expected: Values | None = None,
) -> Component:
    with _changing_component(user, component, "changed", changes or {}) as change:
        design = Design(change.project)
        stored = _find(design, component)
        stored.values = _merge(change, stored.values, changes or {}, expected)
        if name is not None and (name := clean_name(name, required=False)) != stored.name:
            change.before = {"name": stored.name, "values": change.before}
            change.after = {"name": name, "values": change.after}
            change.is_void, stored.name = False, name
        design.check()
        stored.save(update_fields=["name", "values"])
    component.name, component.values = stored.name, stored.values
    return component


def remove_component(user: User, component: Component) -> None:
    with _changing_component(user, component, "removed", {}) as change:
        design = Design(change.project)
        stored = _find(design, component)
        design.components.remove(stored)
        try:
            design.check()
        except InputError as error:
            raise Conflict(
                f"{stored} is still named by {error.place}. Change or remove that first."
            ) from None
        change.before = stored.as_document()
        try:
            stored.delete()
        except (ProtectedError, RestrictedError):
            raise Conflict(f"{stored} cannot be removed, since monitoring records refer to it.") from None


def bookmark_step(project: Project, step: Step) -> None:
    """Remembers where a draft's wizard resumes. It is no part of the design, so it is not audited."""
    Project.objects.filter(pk=project.pk).exclude(wizard_step="").update(wizard_step=step)


def finish_wizard(user: User, project: Project) -> None:
    with changing(user, project, "project.set-up", "Finished the wizard", scope=Scope.RECORD) as change:
        if not change.project.is_draft:
            change.void()
        Project.objects.filter(pk=project.pk).update(wizard_step="")
    project.wizard_step = ""


def discard_draft(user: User, project: Project) -> None:
    """Deletes a project whose wizard is unfinished. Its audit chain stays."""
    with changing(user, project, "project.discarded", "Discarded the draft", scope=Scope.RECORD) as change:
        if not change.project.is_draft:
            raise Conflict("Only a draft can be discarded.")
        change.before = Design(change.project).document()
        try:
            Project.objects.filter(pk=project.pk).delete()
        except (ProtectedError, RestrictedError):
            raise Conflict("This draft has monitoring or review records, so it must be kept.") from None


def _merge(change: Change, stored: Values, changes: Values, expected: Values | None) -> dict[str, Any]:
    """The values after the changes, which are noted for the audit log."""
    wanted = {key: _storable(value) for key, value in changes.items()}
    different = {key: value for key, value in wanted.items() if value != stored.get(key)}
    if expected is not None and (keys := [k for k in different if stored.get(k) != expected.get(k)]):
        raise Conflict(f"Someone else has just changed {', '.join(keys)}. Look at it, then save again.")
    if not different:
        change.void()
    change.before, change.after = {key: stored.get(key) for key in different}, different
    return {key: value for key, value in {**stored, **different}.items() if value is not None}


def _storable(value: Any) -> Any:
    """As JSON holds it: dates and keys become text."""
    if isinstance(value, Mapping):
        return {str(key): _storable(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_storable(item) for item in value]
    return value.isoformat() if isinstance(value, date) else value


def _replies(given: Values) -> dict[str, Any]:
    replies = {}
    for key, reply in given.items():
        with shapes.at(f"applicability, {key}"):
            replies[key] = as_reply(reply) or None
    return replies


def _find(design: Design, component: Component) -> Component:
    if component not in design.components:
        raise Conflict(f"Someone else has just removed {component}.")
    return design.components[design.components.index(component)]


def _free_key(name: str, taken: set[str]) -> str:
    stem = slugify(name.replace("_", " "), allow_unicode=True)[:50].strip("-") or "component"
    candidates = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(key for key in candidates if key not in taken and key != "project")


def _changing_component(
    user: User, component: Component, verb: str, changes: Values
) -> AbstractContextManager[Change]:
    """A record of something that happened, such as a field burn, is monitoring data for its days."""
    project = component.project
    kind = find_methodology(project.methodology, project.version).kind_by_key[component.kind]
    days = []
    for values in (component.values, changes):
        for key in (p.key for p in kind.parameters if p.form is Form.DATE and p.key in values):
            raw = values[key]
            with suppress(InputError):  # the check of the whole design names it
                day = shapes.day(raw.get("value") if isinstance(raw, Mapping) else raw)
                days.append(max(day, project.crediting_start))
    return changing(
        user,
        project,
        f"component.{verb}",
        f"{verb.capitalize()} {component}",
        scope=Scope.DATA if kind.is_monitored else Scope.DESIGN,
        days=(min(days), max(days)) if kind.is_monitored and days else None,
        subject=component,
    )
