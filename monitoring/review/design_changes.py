"""How the cases of two runs differ, apart from their readings."""

from collections.abc import Mapping
from typing import Any

from monitoring.models import Run
from projects.differences import Difference, differences


def design_changes(earlier: Run, later: Run) -> list[Difference]:
    return differences(_record(earlier), _record(later))


def _record(run: Run) -> dict[str, Any]:
    """The run's case with its components by id, less the readings, which the derivation accounts for."""

    def without_readings(value: Any) -> Any:
        if not isinstance(value, Mapping):
            return value
        return {
            key: without_readings(each) for key, each in value.items() if key not in ("readings", "partial")
        }

    document = {key: value for key, value in run.inputs.items() if key not in ("components", "periods")}
    for each in run.inputs.get("components", ()):
        document[each["id"]] = {"name": each.get("name"), **each.get("values", {})}
    return dict(without_readings(document), engine_version=run.engine_version)
