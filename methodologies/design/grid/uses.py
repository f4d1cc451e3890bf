"""How a calculated factor enters a project's values, or the table of published factors."""

from typing import Any

from methodologies.design.grid.ledger import FACTOR_UNIT
from methodologies.engine.declarations import Methodology

FACTOR_KEY = "EF_grid"
PUBLISHED_TABLE = "grid"


def uses_grid(methodology: Methodology) -> bool:
    return FACTOR_KEY in methodology.by_key


def own_factor(value: object) -> dict[str, Any]:
    """The changes that give a project this factor, in place of a published or a default one."""
    return {"grid_factor_basis": None, "grid": None, "hydro_grid": None, FACTOR_KEY: value}


def fixed_factor(figure: float, source: str, ref: str) -> dict[str, Any]:
    return own_factor({"value": f"{figure!r} {FACTOR_UNIT}", "source": source, "ref": ref})


def yearly_factor() -> dict[str, Any]:
    return own_factor({"unit": FACTOR_UNIT, "readings": {}})
