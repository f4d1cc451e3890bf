"""The meters that served in a period, with their calibrations."""

from datetime import date

from methodologies.engine.calendar import Period
from methodologies.engine.case import Case, Meter
from methodologies.presentation.numbers import format_chemistry, format_quantity
from monitoring.reports.documents import Block, Column, Paragraph, Table, Text
from monitoring.reports.values import channels_of, owners_of

_COLUMNS = (
    Column("Measures", 24),
    Column("Meter", 17),
    Column("Permitted error", 12, is_numeric=True),
    Column("Calibrated", 13),
    Column("Valid until", 13),
    Column("Error found", 9, is_numeric=True),
    Column("Certificate", 15),
)


def calibrations(case: Case, days: Period) -> list[Block]:
    rows = [
        row
        for owner in owners_of(case)
        for key, parameter in owner.values.answers.parameters.items()
        for channel, readings in channels_of(owner.values.parsed.get(key)).items()
        for meter in readings.meters
        if (meter.installed or date.min) <= days.end and days.start <= (meter.removed or date.max)
        for row in _rows([owner.id and owner.name, format_chemistry(parameter.label), channel], meter, days)
    ]
    return [Table(_COLUMNS, rows) if rows else Paragraph("No meter is registered for this period.", "note")]


def _rows(measures: list[str], meter: Meter, days: Period) -> list[list[Text]]:
    """The calibrations that cover any of the days, and the next, which sets the correction of a late one."""
    service = [
        meter.serial,
        f"from {meter.installed}" if meter.installed else "",
        f"to {meter.removed}" if meter.removed else "",
    ]
    about: list[Text] = [
        ", ".join(filter(None, measures)),
        "\n".join(filter(None, service)),
        _percent(meter.max_error),
    ]
    shown = [each for each in meter.calibrations if each.date <= days.end and days.start <= each.valid_until]
    shown += [each for each in meter.calibrations if each.date > days.end][:1]
    cells = [[str(c.date), str(c.valid_until), _percent(c.error_found), c.certificate] for c in shown]
    return [
        [*(["", "", ""] if number else about), *calibration]
        for number, calibration in enumerate(cells or [["None", "", "", ""]])
    ]


def _percent(fraction: float | None) -> str:
    return format_quantity(None if fraction is None else fraction * 100, "%")
