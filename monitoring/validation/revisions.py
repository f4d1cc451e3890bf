"""How one version of a design differs from the settled one before it."""

from typing import Any

from monitoring.validation.in_force import standing_versions, with_records_of
from monitoring.validation.models import DesignVersion
from monitoring.validation.snapshots import dossier_of
from projects.assessments.dossier import Dossier, Kind
from projects.assessments.tables import Table
from projects.differences import differences


def changes_since_last(version: DesignVersion, dossier: Dossier) -> Table | None:
    """None for the first version."""
    earlier = standing_versions(version.project).filter(number__lt=version.number).last()
    if earlier is None or earlier.snapshot is None:
        return None
    before, document = dossier_of(earlier.snapshot), dossier.design.document()
    found = differences(
        _outline(with_records_of(document, before.design.document()), before), _outline(document, dossier)
    )
    return Table(
        f"Differences from {str(earlier).lower()}", ["What", "Before", "Now"], [list(row) for row in found], 3
    )


def _outline(document: dict[str, Any], dossier: Dossier) -> dict[str, Any]:
    components = {each["id"]: each["values"] for each in document["components"]}
    worksheets = {
        Kind(kind).label.capitalize(): {key or "project": values for key, values in by_component.items()}
        for kind, by_component in dossier.worksheets.items()
    }
    return {
        "Version of the methodology": document["version"],
        "Crediting period": document["crediting_period"],
        "Applicability": document["applicability"],
        "Project": document["values"],
        "Components": components,
        **worksheets,
    }
