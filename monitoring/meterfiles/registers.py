"""Use from a running total, through jitter, dropouts, resets and rollovers."""

from collections import Counter
from collections.abc import Callable

import numpy as np

from methodologies.engine.series import Floats
from monitoring.meterfiles.notes import Notes, figure
from monitoring.meterfiles.stamps import Flags

JITTER = 0.1
_MOST_LISTED = 200


def register_use(
    totals: Floats, capacity: float | None, place_of: Callable[[int], str], notes: Notes
) -> tuple[Flags, Floats]:
    """Which readings stand, and the use between each of those and the next."""
    stands = np.ones(len(totals), np.bool_)
    restarts: dict[int, float] = {}  # the use up to each reading at which the count began again
    seen: Counter[str] = Counter()
    not_zero = np.append(np.flatnonzero(totals), len(totals))

    def note(code: str, at: int, outcome: str) -> None:
        seen[code] += 1
        if seen[code] <= _MOST_LISTED:
            message = (
                f"{place_of(at)}: the register falls from {figure(high)} to {figure(totals[at])}. {outcome}"
            )
            (notes.info if code == "register-jitter" else notes.warn)(code, message)

    high = float(totals[0])
    for at in (np.flatnonzero(np.diff(totals) < 0) + 1).tolist():
        high, low = max(high, float(totals[at - 1])), float(totals[at])
        if high - low < JITTER * abs(high):
            note("register-jitter", at, "That is under 10 %, so counting goes on from the higher figure.")
            continue
        after = int(not_zero[not_zero.searchsorted(at)])
        if low == 0 and after < len(totals) and totals[after] >= totals[at - 1]:
            stands[at:after] = False
            note("register-dropout", at, "It then comes back, so the zero is skipped.")
            continue
        # A meter that was nowhere near full has been replaced, not rolled over.
        if capacity and capacity / 2 < high <= capacity:
            restarts[at] = capacity - high + low
            note("register-rollover", at, f"It is taken to have rolled over at {figure(capacity)}.")
        else:
            restarts[at] = low
            note("register-reset", at, "It is taken to have been reset, and is counted from zero.")
        high = low
    for code, count in seen.items():
        if count > _MOST_LISTED:
            notes.warn(code, f"The same happens {count - _MOST_LISTED:,} more times.")

    use = np.zeros(len(totals))
    bounds = [0, *restarts, len(totals)]
    for start, stop in zip(bounds, bounds[1:], strict=False):
        use[start + 1 : stop] = np.diff(np.maximum.accumulate(totals[start:stop]))
    use[list(restarts)] = list(restarts.values())
    return stands, _without_noise(use[stands][1:], float(np.abs(totals).max()))


def _without_noise(use: Floats, largest: float) -> Floats:
    """15298.9 − 15210.4 is 88.5, not 88.49999999999818."""
    return use.round(13 - int(np.log10(max(largest, 1))))


def looks_like_register(values: Floats) -> bool:
    """Whether figures only ever creep upwards, as use hardly does."""
    values = values[~np.isnan(values) & (values != 0)]
    changes = np.diff(values)
    rises, falls = (changes > 0).sum(), (changes < -1e-4 * np.abs(values[1:])).sum()
    if rises < 3 or falls > rises / 20:
        return False
    return bool(rises >= 11 or np.median(changes / np.abs(values[1:])) < 0.02)
