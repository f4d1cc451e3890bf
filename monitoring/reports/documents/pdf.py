"""A document as PDF/A. It reaches the Typst template as JSON data, so no text can be taken for markup."""

import json
import re
import time
from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import typst

from methodologies.presentation.charts.canvas import Chart
from methodologies.presentation.numbers import split_symbol
from monitoring.reports.documents.model import DRAFT, Document, Facts, Paragraph, Symbol, code_point, writable

CHART_WIDTH = 680
_TEMPLATE = Path(__file__).with_name("template.typ")
_CHART_PAGE = (
    b'#set page(width: auto, height: auto, margin: 0pt)\n#image(bytes(sys.inputs.svg), format: "svg")'
)
# PDF/A forbids the empty box that stands for a missing glyph, so Typst names each such character.
_NO_GLYPH = re.compile(r'the text `"(.+?)"` (?:could not be displayed|contains)')
_ESCAPE = re.compile(r"\\u\{([0-9a-f]+)\}")
_MOST_NAMED = 8
# Typst keeps the layout of its last ten runs, some 200 MB in a server. Only further runs push them out.
_CACHED_RUNS = 10


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts()  # searching the system's fonts takes longer than typesetting


def write_pdf(document: Document) -> bytes:
    missing: set[str] = set()
    while True:
        shown = replace(document, front=[_notice(missing), *document.front]) if missing else document
        data = _data(shown, {ord(character): code_point(character) for character in missing})
        try:
            return _compile(data | {"draft": DRAFT if document.is_draft else ""})
        except typst.TypstError as error:
            named = "".join(_NO_GLYPH.findall(error.diagnostic))
            found = {c for c in _ESCAPE.sub(lambda code: chr(int(code[1], 16)), named) if not c.isascii()}
            if found <= missing:
                raise
            missing |= found


def chart_png(chart: Chart) -> bytes:
    inputs = {"svg": writable(chart.svg(CHART_WIDTH))}
    picture = typst.compile(_CHART_PAGE, font_paths=_fonts(), format="png", ppi=220, sys_inputs=inputs)
    assert isinstance(picture, bytes)  # one page
    return picture


def _compile(data: Mapping[str, Any]) -> bytes:
    content = typst.compile(
        _TEMPLATE.read_bytes(),
        font_paths=_fonts(),
        sys_inputs={"document": json.dumps(data)},
        pdf_standards=["a-2b"],
        timestamp=int(time.time()),
    )
    assert isinstance(content, bytes)
    for _ in range(_CACHED_RUNS + 1):
        typst.compile(b"", font_paths=_fonts(), format="svg")
    return content


def _notice(missing: set[str]) -> Paragraph:
    named = ", ".join(map(code_point, sorted(missing)[:_MOST_NAMED]))
    return Paragraph(
        "No font on the computer that made this PDF has some of its characters, so each is written as its "
        f"Unicode number: {named}{' and others' if len(missing) > _MOST_NAMED else ''}. Install a font for "
        "that script, such as one of the Noto fonts, and make the PDF again; or use the DOCX, which keeps them.",
        "warning",
    )


def _data(part: Any, spelt_out: Mapping[int, str]) -> Any:
    """Each dataclass becomes a mapping of its fields, with its class under `type`."""
    if isinstance(part, str):
        return writable(part).translate(spelt_out)
    if isinstance(part, Chart):
        return {"svg": _data(str(part.svg(CHART_WIDTH)), spelt_out), "alt": _data(part.describe(), spelt_out)}
    if isinstance(part, Symbol):
        base, subscript = _data(split_symbol(part.name), spelt_out)
        return {"type": "Symbol", "base": base, "subscript": subscript}
    if is_dataclass(part):
        part = replace(part, rows=part.filled_rows) if isinstance(part, Facts) else part
        values = {each.name: _data(getattr(part, each.name), spelt_out) for each in fields(part)}
        return values | {"type": type(part).__name__}
    return [_data(item, spelt_out) for item in part] if isinstance(part, list | tuple) else part
