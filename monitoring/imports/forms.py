from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django import forms
from django.core.files.base import ContentFile
from django.forms.boundfield import BoundField
from django.http import QueryDict

from methodologies.presentation.numbers import format_unit
from monitoring.imports.contents import Column, SheetContents
from monitoring.imports.mapping import Line
from monitoring.readings.slots import Slot

_FLOW_KINDS = [
    ("", "Told by its unit"),
    ("amount", "An amount used"),
    ("rate", "A rate, such as m³/h"),
    ("register", "A running total (register)"),
    ("event", "An event, such as a delivery"),
]
_ADDS = [("", "Are replaced"), ("yes", "Are kept")]
_AS_THE_FILE_SAYS = ("", "As the file shows")
_DATE_ORDERS = [
    _AS_THE_FILE_SAYS,
    ("dmy", "Day first: 31/01/2024"),
    ("mdy", "Month first: 01/31/2024"),
    ("ymd", "Year first: 2024/01/31"),
    ("ydm", "Year, then day: 2024/31/01"),
]
_STAMPS = [_AS_THE_FILE_SAYS, ("start", "The start of its interval"), ("end", "The end of its interval")]
_DECIMALS = [_AS_THE_FILE_SAYS, ("point", "Point: 1,234.5"), ("comma", "Comma: 1.234,5")]
FILE_OPTIONS = ("time_column", "date_order", "stamp", "timezone", "decimal", "year")


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Meter file", required=False, help_text="CSV, TSV, TXT, XLSX, XLS or ODS, up to 200 MB."
    )
    cells = forms.CharField(
        label="Or paste cells from a spreadsheet",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 4, "class": "font-monospace", "spellcheck": "false"}),
        help_text="With their dates, and their header if they have one.",
    )

    def clean(self) -> None:
        file, cells = self.cleaned_data.get("file"), self.cleaned_data.get("cells", "")
        if not self.errors and bool(file) == bool(cells.strip()):
            self.add_error("file", "Either choose a file or paste cells." if file else "Choose a file.")
        self.cleaned_data["file"] = file or ContentFile(cells.encode(), "pasted-cells.txt")


class UndoForm(forms.Form):
    reason = forms.CharField(label="Why undo it?", max_length=500)


@dataclass(frozen=True)
class SeriesFields:
    slot: Slot
    column: BoundField
    unit: BoundField
    kind: BoundField | None
    capacity: BoundField | None
    adds: BoundField | None
    filters: list[BoundField]


class MappingForm(forms.Form):
    """For each series a column and how to read it, and for the whole file how to read its dates and numbers."""

    date_order = forms.ChoiceField(label="Order within a date", required=False, choices=_DATE_ORDERS)
    stamp = forms.ChoiceField(label="A time marks", required=False, choices=_STAMPS)
    timezone = forms.CharField(label="Time zone of the file’s clock", required=False, max_length=60)
    decimal = forms.ChoiceField(label="Decimal mark", required=False, choices=_DECIMALS)
    year = forms.IntegerField(
        label="Year, if months have none", required=False, min_value=1900, max_value=2199
    )
    version = forms.IntegerField(min_value=0)
    reason = forms.CharField(label="Why are stored readings replaced?", required=False, max_length=500)

    def __init__(
        self,
        sheets: list[SheetContents],
        slots: Sequence[Slot],
        mapping: list[Line],
        zone: str,
        data: QueryDict | None = None,
    ) -> None:
        super().__init__(data)
        self.sheets, self.slots = sheets, slots
        self.labels = dict(label for sheet in sheets for label in sheet["labels"])
        self.sources = {
            _source(sheet["name"], name): (sheet, name) for sheet in sheets for name in sheet["names"]
        }
        for line in mapping:
            self.initial.update({option: line[option] for option in FILE_OPTIONS if option in line})
        names = dict.fromkeys(name for sheet in sheets for name in sheet["names"])
        self.fields["time_column"] = forms.ChoiceField(
            label="Column of dates",
            required=False,
            choices=[_AS_THE_FILE_SAYS, *zip(names, names, strict=True)],
        )
        self.fields["timezone"].widget.attrs["placeholder"] = zone
        lines = {line["series"]: line for line in mapping}
        for slot in slots:
            self._add_series(slot, lines.get(slot.id, {}))
        for field in self.fields.values():
            is_select = isinstance(field.widget, forms.Select)
            field.widget.attrs["class"] = "form-select" if is_select else "form-control"

    def _add_series(self, slot: Slot, line: Line) -> None:
        def add(name: str, field: forms.Field, initial: object) -> None:
            field.required = False
            self.fields[f"{slot.id}:{name}"] = field
            self.initial[f"{slot.id}:{name}"] = initial

        def text(label: str, **attrs: str) -> forms.Field:
            return forms.CharField(label=label, widget=forms.TextInput({"autocomplete": "off", **attrs}))

        source = _source(line.get("sheet", self.sheets[0]["name"]), line["column"]) if line else ""
        add("column", forms.ChoiceField(label="Column", choices=self._column_choices(source)), source)
        add("unit", text("Unit", placeholder="As the file says", list=f"units-{slot.id}"), line.get("unit"))
        if slot.is_flow and not slot.is_event:
            add("kind", forms.ChoiceField(label="Each row is", choices=_FLOW_KINDS), line.get("kind"))
        if line.get("kind") == "register":
            add("capacity", text("Rolls over at", placeholder="Not known"), _plain(line.get("capacity")))
        if line and (slot.is_event or line.get("kind") == "event"):
            add(
                "adds",
                forms.ChoiceField(label="Other events on its days", choices=_ADDS),
                "yes" if line.get("adds") else "",
            )
        for number, name in enumerate(self.labels):
            add(
                f"where-{number}",
                text(name, placeholder="Any", list=f"labels-{number}"),
                line.get("where", {}).get(name),
            )

    def _column_choices(self, chosen: str) -> list[tuple[str, Any]]:
        groups = [
            (
                sheet["name"],
                [(_source(sheet["name"], column["name"]), _label(column)) for column in sheet["columns"]],
            )
            for sheet in self.sheets
        ]
        choices: list[tuple[str, Any]] = [
            ("", "Not in this file"),
            *(groups if len(groups) > 1 else groups[0][1]),
        ]
        if chosen in self.sources and all(chosen != value for _, offered in groups for value, _ in offered):
            choices.append((chosen, self.sources[chosen][1]))
        return choices

    def question(self, option: str) -> BoundField:
        """The field of an option that the file has left open."""
        field = self.fields[option]
        if isinstance(field, forms.ChoiceField):
            field.widget.choices = [("", "Choose…"), *field.widget.choices[1:]]
        return self[option]

    def series_fields(self) -> list[SeriesFields]:
        def optional(name: str) -> BoundField | None:
            return self[name] if name in self.fields else None

        return [
            SeriesFields(
                each,
                self[f"{each.id}:column"],
                self[f"{each.id}:unit"],
                optional(f"{each.id}:kind"),
                optional(f"{each.id}:capacity"),
                optional(f"{each.id}:adds"),
                [self[f"{each.id}:where-{number}"] for number in range(len(self.labels))],
            )
            for each in self.slots
        ]

    def mapping(self) -> list[Line]:
        lines = []
        for slot in self.slots:
            prefix = f"{slot.id}:"
            own = {
                name.removeprefix(prefix): value
                for name, value in self.cleaned_data.items()
                if name.startswith(prefix)
            }
            if own["column"]:
                sheet, column = self.sources[own["column"]]
                options = {option: self.cleaned_data[option] for option in FILE_OPTIONS}
                if options["time_column"] not in sheet["names"]:
                    del options["time_column"]
                wanted = {name: own[f"where-{number}"] for number, name in enumerate(self.labels)}
                options |= {name: own.get(name) for name in ("unit", "kind", "capacity", "adds")}
                options["where"] = {
                    name: value for name, value in wanted.items() if value and name in sheet["names"]
                }
                lines.append({"series": slot.id} | options | {"sheet": sheet["name"], "column": column})
        return lines


def _source(sheet: str, column: str) -> str:
    return f"{sheet}/{column}" if sheet else column  # a sheet's name cannot hold a slash


def _label(column: Column) -> str:
    across = f" and {column['width'] - 1} more across" if column["width"] > 1 else ""
    unit = (
        f" ({format_unit(column['unit'])})" if column["unit"] and column["unit"] not in column["name"] else ""
    )
    return f"{column['name']}{across}{unit}"


def _plain(number: float | None) -> str:
    return "" if number is None else f"{number:.15g}"
