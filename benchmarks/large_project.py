"""The large project, made up: 12 boilers with ten years of hourly gas readings."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from methodologies.casefile import dump_document

BOILERS = [f"boiler-{number}" for number in range(1, 13)]
YEARS = range(2015, 2025)
NCV, GAS_CO2, OIL_CO2, EFFICIENCY, OLD_EFFICIENCY = 0.036, 0.0561, 0.0774, 0.91, 0.85  # GJ/Nm3 and t/GJ
REDUCTIONS_PER_NM3 = NCV * (EFFICIENCY / OLD_EFFICIENCY * OIL_CO2 - GAS_CO2)


def column_of(boiler: str) -> str:
    return f"{boiler} (Nm3)"


def design(with_gas: dict[str, Any] | None = None) -> dict[str, Any]:
    """`with_gas` gives each boiler's flow.

    The upstream tool's leakage is negative for fuel oil, so counts zero.
    """
    process = {
        "fuel": "residual-fuel-oil",
        "EF_CO2": f"{OIL_CO2} tCO2/GJ",
        "efficiency_option": "E",
        "boiler_class": "old-oil",
        "eff_project": EFFICIENCY,
    }
    return {
        "format": 1,
        "name": "Large project (made up)",
        "methodology": "ACM0009",
        "crediting_period": {"start": f"{YEARS[0]}-01-01", "end": f"{YEARS[-1]}-12-31"},
        "values": {"NCV_NG": f"{NCV} GJ/Nm3", "EF_NG": f"{GAS_CO2} tCO2/GJ"},
        "components": [
            {
                "id": boiler,
                "kind": "element_process",
                "values": process | ({"FF_project": with_gas[boiler]} if with_gas else {}),
            }
            for boiler in BOILERS
        ],
        "periods": [{"start": f"{year}-01-01", "end": f"{year}-12-31"} for year in YEARS],
    }


@dataclass
class LargeProject:
    folder: Path
    seed: int = 0
    readings_an_hour: int = 1

    @cached_property
    def table(self) -> pl.DataFrame:
        step = np.timedelta64(60 // self.readings_an_hour, "m")
        times = np.arange(
            np.datetime64(f"{YEARS[0]}-01-01T00:00"), np.datetime64(f"{YEARS[-1] + 1}-01-01T00:00"), step
        )
        random = np.random.default_rng(self.seed)
        gas = {
            column_of(b): (random.uniform(200, 900, len(times)) / self.readings_an_hour).round(2)
            for b in BOILERS
        }
        return pl.DataFrame({"Time": times.astype("datetime64[ms]"), **gas})

    @property
    def readings(self) -> int:
        return self.table.height * len(BOILERS)

    @cached_property
    def csv(self) -> Path:
        path = self.folder / f"gas-{self.seed}-{self.readings_an_hour}.csv"
        self.table.write_csv(path, datetime_format="%Y-%m-%d %H:%M")
        return path

    @cached_property
    def case(self) -> Path:
        path = self.csv.with_suffix(".yaml")
        path.write_text(
            dump_document(design({b: {"file": self.csv.name, "column": column_of(b)} for b in BOILERS}))
        )
        return path

    @cached_property
    def reductions(self) -> list[float]:
        """Of each year, worked out with none of the product's code."""
        gas = (
            self.table.group_by(pl.col("Time").dt.year(), maintain_order=True)
            .sum()
            .drop("Time")
            .sum_horizontal()
        )
        return [volume * REDUCTIONS_PER_NM3 for volume in gas]
