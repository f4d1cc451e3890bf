from monitoring.models.periods import OPEN_STATES, FactorUse, Period, Run, RunRecord, State
from monitoring.models.readings import Block, Entry, EntryMonth, SeriesMonth

__all__ = [
    "OPEN_STATES",
    "Block",
    "Entry",
    "EntryMonth",
    "FactorUse",
    "Period",
    "Run",
    "RunRecord",
    "SeriesMonth",
    "State",
]
