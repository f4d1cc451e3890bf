"""HTML, MathML and SVG built so that text always stays text."""

import re
from html import escape

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class Markup(str):
    """Already escaped. Template engines leave it as it is."""

    def __html__(self) -> str:
        return self


def joined(*parts: str) -> Markup:
    """Parts in a row; each that is not `Markup` is escaped."""
    return Markup("".join(part if isinstance(part, Markup) else _escaped(part) for part in parts))


def element(name: str, /, *children: str, **attributes: str | float | None) -> Markup:
    """In an attribute's name `_` stands for `-`, and a last one is dropped. None leaves it out."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{name}{written}>{joined(*children)}</{name}>")


def _attribute(value: str | float) -> str:
    return _escaped(value) if isinstance(value, str) else f"{round(value, 1):g}"


def _escaped(text: str) -> str:
    return escape(_NOT_IN_XML.sub("\ufffd", text))
