"""An empty DOCX with the page and the named styles that documents use."""

from typing import Any

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT
from docx.oxml.ns import nsdecls
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor

from methodologies.presentation.charts.canvas import ALERT, INK, MUTED, PALETTE

TEXT_WIDTH = Mm(170)
TINT = "EAF2F0"
ALERT_COLOUR = RGBColor.from_string(ALERT[1:])

# By name: size, colour, and the space above and below, in points.
_STYLES = {
    "Normal": (10, INK, 0, 6),
    "Title": (24, PALETTE[0], 0, 6),
    "Subtitle": (14, INK, 0, 14),
    "Heading 1": (14, PALETTE[0], 16, 6),
    "Heading 2": (11.5, PALETTE[0], 12, 4),
    "Heading 3": (10, INK, 10, 3),
    "Header": (8, MUTED, 0, 0),
    "Footer": (8, MUTED, 0, 0),
    "Note": (9, MUTED, 0, 6),
    "Warning": (10, INK, 4, 8),
    "Table Text": (9, INK, 2, 2),
    "Table Label": (9, MUTED, 2, 2),
    "After Table": (4, INK, 0, 2),
    "Equation Caption": (10, INK, 8, 2),
    "Equation": (10, INK, 0, 3),
}
_SIDES = ("top", "left", "bottom", "right", "insideH", "insideV")


def shading(colour: str) -> Any:
    return parse_xml(f'<w:shd {nsdecls("w")} w:val="clear" w:color="auto" w:fill="{colour}"/>')


def empty_document() -> Any:
    file: Any = docx.Document()
    page = file.sections[0]
    page.page_width, page.page_height = Mm(210), Mm(297)
    page.left_margin = page.right_margin = Mm(20)
    page.top_margin = page.bottom_margin = Mm(22)
    styles = file.styles
    for name, (size, colour, above, below) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style = styles[name]
        for inherited in style.element.xpath("w:rPr/w:rFonts | w:pPr/w:tabs | w:pPr/w:pBdr"):
            inherited.getparent().remove(inherited)
        if name == "Warning":
            style.element.get_or_add_pPr().append(shading("FDF3DC"))
        style.font.name, style.font.size, style.font.italic = "Calibri", Pt(size), False
        style.font.color.rgb = RGBColor.from_string(colour[1:])
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(above), Pt(below), 1.0
    for name in ("Header", "Footer", "Equation Caption"):
        styles[name].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    styles["Equation Caption"].paragraph_format.keep_with_next = True
    styles["Equation"].paragraph_format.left_indent = Mm(4)
    (borders,) = styles["Table Grid"].element.xpath("w:tblPr/w:tblBorders")
    borders[:] = [
        parse_xml(f'<w:{side} {nsdecls("w")} w:val="single" w:sz="4" w:color="C9CFCC"/>') for side in _SIDES
    ]
    return file
