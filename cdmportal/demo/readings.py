"""Made-up readings that look like a plant's: a level, a season and some noise."""

import math
from datetime import datetime, timedelta
from random import Random
from typing import Any

SOURCE = "Made-up data"


class Readings:
    """The same years always give the same figures."""

    def __init__(self, years: range) -> None:
        self.years = years
        self._random = Random(years.start)

    def _figure(self, level: float, season: float, noise: float, month: float) -> float:
        """`season` is the share by which January lies above the level, and July below."""
        seasonal = 1 + season * math.cos((month - 1) / 6 * math.pi)
        return float(f"{level * seasonal * self._random.gauss(1, noise):.4g}")

    def monthly(self, level: float, unit: str, season: float = 0, noise: float = 0.03) -> dict[str, Any]:
        readings = {
            f"{year}-{month:02}": self._figure(level, season, noise, month)
            for year in self.years
            for month in range(1, 13)
        }
        return {"unit": unit, "source": SOURCE, "readings": readings}

    def yearly(self, level: float, unit: str, noise: float = 0.02) -> dict[str, Any]:
        readings = {str(year): self._figure(level, 0, noise, 1) for year in self.years}
        return {"unit": unit, "source": SOURCE, "readings": readings}

    def sampled(self, level: float, unit: str, size: int) -> dict[str, Any]:
        readings = {str(year): [self._figure(level, 0, 0.12, 1) for _ in range(size)] for year in self.years}
        return {"unit": unit, "source": SOURCE, "readings": readings}

    def analysed(self, level: float, unit: str) -> dict[str, Any]:
        """Three laboratory samples in each half of a year."""
        halves = (f"{year}-{first:02}/{year}-{first + 5:02}" for year in self.years for first in (1, 7))
        readings = {half: [self._figure(level, 0, 0.01, 1) for _ in range(3)] for half in halves}
        return {"unit": unit, "source": SOURCE, "readings": readings}

    def hourly(self, level: float, season: float) -> dict[datetime, float]:
        """Less at night and at weekends."""
        readings, moment = {}, datetime(self.years.start, 1, 1)
        while moment.year in self.years:
            shift = 0.55 if moment.weekday() > 4 else 1.25 if 6 <= moment.hour < 22 else 0.8
            readings[moment] = self._figure(level * shift, season, 0.05, moment.month + moment.day / 31)
            moment += timedelta(hours=1)
        return readings
