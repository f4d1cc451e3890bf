"""Collects what a reading has to say for itself."""

from collections.abc import Iterable

from methodologies.engine.checks import Check, Severity


class Notes(list[Check]):
    def info(self, code: str, message: str) -> None:
        self.append(Check(code, Severity.INFO, message))

    def warn(self, code: str, message: str) -> None:
        self.append(Check(code, Severity.WARNING, message))

    def error(self, code: str, message: str) -> None:
        self.append(Check(code, Severity.ERROR, message))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object], count: int, most: int = 5) -> str:
    """The first few of `count` things."""
    shown = [str(item) for item, _ in zip(items, range(most), strict=False)]
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")


def figure(value: float) -> str:
    return f"{value:,.12g}"
