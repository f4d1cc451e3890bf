"""A grid factor as a workbook."""

from collections.abc import Mapping
from typing import Any

from methodologies.engine.checks import Check
from methodologies.engine.derivation import Derivation
from methodologies.workbook import derivation_workbook


def grid_workbook(title: str, factor: Mapping[str, Any]) -> bytes:
    """`factor` is a `GridFactor` as JSON."""
    derivation = Derivation.from_json(factor["steps"])
    summary = [(derivation[step_id].label, step_id) for step_id in factor["step_ids"].values()]
    checks, facts = map(Check.from_json, factor["checks"]), [("Build margin", factor["build_margin_rule"])]
    return derivation_workbook(title, derivation, summary, checks=list(checks), facts=facts)
