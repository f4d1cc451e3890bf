"""The words by which headers and labels are recognised, in the languages that loggers commonly write."""

import re
import unicodedata
from functools import lru_cache


def _set(text: str) -> frozenset[str]:
    return frozenset(text.split())


DATE = _set("date dates datum data fecha day tag jour dia giorno dag dt")
CLOCK = _set("time zeit uhrzeit heure hora ora orario tijd clock hhmm")
HOUR = _set("hour hr he stunde heure hora ora uur")
SLOT = _set("period interval slot sp hh")
MINUTE = _set("minute min minuto")
DAY = _set("day dy dd tag jour dia giorno dag")
MONTH = _set("month mo mm monat mois mes mese maand")
YEAR = _set("year yr yyyy jahr annee ano anno jaar")
WHEN = DATE | CLOCK | MONTH | YEAR | _set("timestamp datetime stamp ts period interval zeitstempel epoch utc")
START = _set("from start starts started starting begin beginning von ab beginn desde inicio debut du dal van")
END = _set("to end ends ended ending until till stop finish he bis ende hasta fin fim au al fine tot")
# A column with one of these holds a length of time or a notable moment, not the time of its row.
OTHER_TIMES = _set("total peak max min maximum minimum sunrise sunset") | _set(
    "duration dauer duree duracion durata hours runtime elapsed run running charging length"
)
UNIT = _set("unit units uom einheit unite unidad unidade unita eenheid")
METER = _set("meter mpan mprn tag sensor channel device boiler building zahler compteur medidor contatore")
COUNTER = _set("register counter cumulative totalizer totaliser odometer index zahlerstand")

# Valid in both `re` and polars: a cell that labels its row as a sum or a statistic.
_SUMMARY = (
    r"(?:sub|grand)?[ -]?total[esi]*|sum|summe|somme|suma|somma|totaal|gesamt\w*|insgesamt|ytd|"
    r"average|avg|mean|mittelwert|moyenne|promedio|min|max|minimum|maximum|count|итого|всего|合计|合計"
)
SUMMARY_ANYWHERE = rf"(?i)\b(?:{_SUMMARY})\b"
TOTAL_ALONE = (
    r"(?i)^\W*(?:(?:sub|grand|daily|weekly|monthly|annual|yearly|day|month|year)[ -]?)?"
    r"(?:total[es]?|sum|summe|gesamt)\W*$"
)

_MONTH_NAMES = (
    "january januar janner janvier janv enero ene gennaio gen janeiro januari",
    "february februar febr fevrier fevr fev febrero febbraio fevereiro februari",
    "march marz maerz mrz mars marzo marco maart mrt",
    "april avril avr abril abr aprile",
    "may mai mayo maggio mag maio mei",
    "june juni juin junio giugno giu junho",
    "july juli juillet juil julio luglio lug julho",
    "august aout agosto ago augustus",
    "september sept septembre septiembre settembre set setembro",
    "october oktober okt octobre octubre ottobre ott outubro out",
    "november novembre noviembre novembro",
    "december dezember dez decembre diciembre dic dicembre dezembro",
)
MONTH_NUMBERS = {
    name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in (names[:3], *names.split())
}
_WEEKDAYS = _set("monday tuesday wednesday thursday friday saturday sunday")
DATE_FILLERS = (
    _WEEKDAYS
    | {day[:3] for day in _WEEKDAYS}
    | _set("tues thur thurs st nd rd th of at de t mo di mi do fr sa so 年 月 日")
)


def plain(text: str) -> str:
    """Lower case without accents."""
    if text.isascii():
        return text.lower()
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def month_number(text: str) -> int:
    """For a month's name or number; else 0."""
    if re.fullmatch(r"0?[1-9]|1[0-2]", text):
        return int(text)
    return MONTH_NUMBERS.get(plain(text).rstrip("."), 0)


def is_summary(text: str) -> bool:
    return bool(re.search(SUMMARY_ANYWHERE, text[:80]))


@lru_cache(maxsize=8192)
def words_of(header: str) -> frozenset[str]:
    """`ReadDate_UTC` as read, date and utc."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200])
    found = set(re.findall(r"[^\W\d_]+", plain(parted)))
    for word in list(found):
        if joined := re.fullmatch(r"(start|end|from|to|read)(date|time|datum|zeit)", word):
            found.update(joined.groups())
    return frozenset(found)


def match_key(name: str) -> str:
    """What is left of a name when case and spacing do not count."""
    return re.sub(r"[\s_\u200b\ufeff]+", "", unicodedata.normalize("NFKC", name).casefold())
