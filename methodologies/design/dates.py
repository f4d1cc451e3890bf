from datetime import date


def years_after(day: date, years: int) -> date:
    """The same day so many years on; 29 February becomes the 28th where it must."""
    try:
        return day.replace(year=day.year + years)
    except ValueError:
        return day.replace(year=day.year + years, day=28)
