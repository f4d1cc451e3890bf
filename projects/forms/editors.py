"""One editor for each form of value. It turns the case-file form into the text of inputs, and back.

An editor owns a few keys of a value. Any others, such as a meter or evidence, pass through unchanged.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, ClassVar, NamedTuple

from methodologies.casefile import shapes
from methodologies.casefile.measured import PROVENANCE_KEYS, is_series
from methodologies.engine.answers import Answers
from methodologies.engine.declarations import DATA_SOURCES, Form, Parameter, Role
from methodologies.engine.errors import InputError
from methodologies.engine.units import parse_unit
from projects.forms.figures import Unshowable, figure_text, read_figure, with_unit

Inputs = dict[str, list[str]]  # by the last part of each input's name; empty ones are left out
MEASURED = "measured"
MOST_RADIOS = 6
HISTORY_ROWS = 6


class Option(NamedTuple):
    key: str
    label: str


def as_mapping(raw: Any) -> dict[str, Any]:
    return dict(raw) if isinstance(raw, Mapping) else {} if raw is None else {"value": raw}


def tidy(inputs: Mapping[str, str | list[str]]) -> Inputs:
    """As a browser would send them back, so that two sets can be compared."""
    lists = {name: [texts] if isinstance(texts, str) else texts for name, texts in inputs.items()}
    stripped = {name: [text.replace("\r\n", "\n").strip() for text in texts] for name, texts in lists.items()}
    return {name: texts for name, texts in stripped.items() if any(texts)}


def first(inputs: Inputs, name: str) -> str:
    return inputs.get(name, [""])[0]


def history_rows(inputs: Inputs) -> list[tuple[str, str]]:
    """Month and figure, with empty rows to make up the least number."""
    rows = list(zip_longest(inputs.get("month", []), inputs.get("value", []), fillvalue=""))
    return rows + [("", "")] * (HISTORY_ROWS - len(rows))


@dataclass
class Editor(ABC):
    parameter: Parameter
    answers: Answers
    component_names: Mapping[str, list[Option]]  # by kind

    template: ClassVar[str]
    names: ClassVar[tuple[str, ...]] = ("value", "source")

    def inputs(self, raw: Any) -> Inputs:
        """Raises Unshowable for a value that the inputs cannot hold."""
        value = as_mapping(raw)
        notes = {name: str(value.get(name, "")) for name in ("source", "data_source") if name in self.names}
        return tidy(self._show(value) | notes)

    def value(self, inputs: Inputs, stored: Any) -> Any:
        """What the inputs say, or None if they are empty."""
        old = as_mapping(stored)
        new = self._read(inputs)
        if not new:
            return None
        owned = {"value", "unit", "readings", "ref", *self.names}
        is_same_form = is_series(new) == is_series(old) and not self._is_unshowable(stored)
        new |= {k: v for k, v in old.items() if k not in owned and (is_same_form or k in PROVENANCE_KEYS)}
        new |= {name: first(inputs, name) for name in ("source", "data_source") if name in inputs}
        if "ref" in old and is_same_form and self._read(self.inputs(stored)) == self._read(inputs):
            new["ref"] = old["ref"]  # it names the calculation that gave this very figure
        return new["value"] if new.keys() == {"value"} else new

    def options(self, inputs: Inputs) -> list[Option]:
        return []

    def shape(self) -> object:
        """All that the drawing of the inputs depends on, but for their text."""
        return self.options({})

    def _is_unshowable(self, raw: Any) -> bool:
        try:
            self.inputs(raw)
        except Unshowable:
            return True
        return False

    @abstractmethod
    def _show(self, value: dict[str, Any]) -> dict[str, Any]: ...

    @abstractmethod
    def _read(self, inputs: Inputs) -> dict[str, Any]: ...


class TextEditor(Editor):
    template = "text"

    def _show(self, value: dict[str, Any]) -> dict[str, Any]:
        given = value.get("value", "")
        if isinstance(given, list):
            raise Unshowable
        return {"value": str(shapes.day(given) if given and self.parameter.form is Form.DATE else given)}

    def _read(self, inputs: Inputs) -> dict[str, Any]:
        return {"value": first(inputs, "value")} if "value" in inputs else {}


class ChoiceEditor(Editor):
    """A choice, a yes or no, or a component; or several. An unsaid one shows what stands in for it."""

    template = "choice"

    def options(self, inputs: Inputs) -> list[Option]:
        parameter, chosen = self.parameter, inputs.get("value", [])
        if parameter.form is Form.YES_NO:
            monitored = [Option(MEASURED, "Answered each period")] if parameter.is_monitored else []
            return [Option("yes", "Yes"), Option("no", "No"), *monitored]
        if parameter.form is Form.COMPONENT:
            return self.component_names.get(parameter.refers_to, [])
        offered = parameter.options(self.answers.factors).keys()
        offered -= {choice.key for choice in parameter.choices if not choice.when.holds(self.answers)}
        labels = parameter.options(self.answers.factors, offered_only=False)
        return [Option(key, label) for key, label in labels.items() if key in offered or key in chosen]

    @property
    def is_long(self) -> bool:
        parameter = self.parameter
        return not parameter.many and (
            bool(parameter.table) or len(parameter.choices) > MOST_RADIOS or parameter.form is Form.COMPONENT
        )

    @property
    def standing_in(self) -> str:
        """The option that holds if none is given: the default, or one that other values imply."""
        answers, key = self.answers, self.parameter.key
        return self._key(self.parameter.default if answers.is_given(key) else answers.get(key))

    @property
    def default_key(self) -> str:
        return self._key(self.parameter.default)

    def _show(self, value: dict[str, Any]) -> dict[str, Any]:
        if is_series(value):
            if value.get("readings") != {}:
                raise Unshowable
            return {"value": MEASURED}
        given = value.get("value", self.standing_in)
        chosen = {self._key(each).lower() for each in (given if isinstance(given, list) else [given])}
        return {
            "value": [key for key, _ in self.options({"value": list(chosen)}) if key.lower() in chosen]
            or list(chosen)
        }

    def _read(self, inputs: Inputs) -> dict[str, Any]:
        chosen = inputs.get("value")
        if not chosen:
            return {}
        if self.parameter.form is not Form.YES_NO:
            return {"value": chosen if self.parameter.many else chosen[0]}
        is_measured = chosen[0] == MEASURED and self.parameter.is_monitored
        return {"readings": {}} if is_measured else {"value": shapes.yes_or_no(chosen[0])}

    def _key(self, answer: object) -> str:
        if answer is None or answer == "":
            return ""
        if self.parameter.form is Form.YES_NO:
            return "yes" if shapes.yes_or_no(answer) else "no"
        return str(answer)


class QuantityEditor(Editor):
    """A constant or, for a property, the promise of readings in each period."""

    template = "quantity"
    names = ("mode", "value", "unit", "source", "data_source", "net_to_gross")
    data_sources = [Option(*item) for item in DATA_SOURCES.items()]

    def options(self, inputs: Inputs) -> list[Option]:
        """The units: those declared, and whichever the value has."""
        units = [*self.parameter.units, *([""] if self.parameter.is_fraction else [])]
        labels = {unit: unit or ("fraction" if self.parameter.is_fraction else "number") for unit in units}
        unit = first(inputs, "unit")
        labels.setdefault(unit, unit or "no unit")
        return [] if labels.keys() == {""} else [Option(*item) for item in labels.items()]

    def shape(self) -> object:
        return self.may_be_measured

    @property
    def may_be_measured(self) -> bool:
        return self.answers.may_be_measured(self.parameter)

    @property
    def may_be_gross(self) -> bool:
        """Whether it is a calorific value."""
        units = [parse_unit(unit) for unit in self.parameter.units]
        return self.parameter.ranked_sources and any(u.is_like("GJ/t") or u.is_like("GJ/m3") for u in units)

    def _show(self, value: dict[str, Any]) -> dict[str, Any]:
        usual, unit = next(iter(self.parameter.units), ""), str(value.get("unit", ""))
        shown = {
            "net_to_gross": " ".join(figure_text(value["net_to_gross"], ""))
            if "net_to_gross" in value
            else ""
        }
        if is_series(value):
            if value.get("readings") != {}:
                raise Unshowable
            return shown | {"mode": MEASURED, "unit": unit or usual}
        text, unit = figure_text(value["value"], unit) if "value" in value else ("", usual)
        return shown | {"value": text, "unit": unit}

    def _read(self, inputs: Inputs) -> dict[str, Any]:
        unit = first(inputs, "unit")
        gross = (
            {"basis": "gross", "net_to_gross": first(inputs, "net_to_gross")}
            if "net_to_gross" in inputs
            else {}
        )
        if first(inputs, "mode") == MEASURED and self.may_be_measured:
            return {"readings": {}, **({"unit": unit} if unit else {}), **gross}
        if "value" not in inputs:
            return {}
        figure, unit = read_figure(first(inputs, "value"), unit)
        if self.parameter.many:
            return {
                "value": [
                    with_unit(each, unit) for each in (figure if isinstance(figure, list) else [figure])
                ]
            }
        if isinstance(figure, list):
            return {"value": figure, **({"unit": unit} if unit else {}), **gross}
        return {"value": with_unit(figure, unit), **gross}

    def value(self, inputs: Inputs, stored: Any) -> Any:
        if "net_to_gross" not in inputs and isinstance(stored, Mapping):
            stored = {key: item for key, item in stored.items() if key not in ("basis", "net_to_gross")}
        return super().value(inputs, stored)


class FlowEditor(QuantityEditor):
    """The readings come later. The design may say already how the flow is metered."""

    template = "flow"
    names = ("unit", "source")

    def options(self, inputs: Inputs) -> list[Option]:
        units = dict.fromkeys([*self.parameter.units, first(inputs, "unit")])
        return [Option(unit, unit) for unit in units if unit]

    def _show(self, value: dict[str, Any]) -> dict[str, Any]:
        if value and value.get("readings") != {}:
            raise Unshowable
        return {"unit": str(value.get("unit", ""))}

    def _read(self, inputs: Inputs) -> dict[str, Any]:
        return (
            {"readings": {}, **({"unit": first(inputs, "unit")} if "unit" in inputs else {})}
            if inputs
            else {}
        )

    def value(self, inputs: Inputs, stored: Any) -> Any:
        return Editor.value(self, inputs, stored)


class HistoryEditor(QuantityEditor):
    """Monthly readings from before the project."""

    template = "history"
    names = ("month", "value", "unit", "source")

    def _show(self, value: dict[str, Any]) -> dict[str, Any]:
        readings = value.get("readings") or {}
        figures = [figure_text(reading, str(value.get("unit", ""))) for reading in readings.values()]
        units = {unit for _, unit in figures} or {next(iter(self.parameter.units), "")}
        if len(units) > 1:
            raise Unshowable
        spare = [""] * max(1, HISTORY_ROWS - len(figures))
        texts = [text for text, _ in figures]
        return {"month": [*readings, *spare], "value": [*texts, *spare], "unit": units.pop()}

    def _read(self, inputs: Inputs) -> dict[str, Any]:
        unit, readings = first(inputs, "unit"), {}
        for month, text in filter(any, history_rows(inputs)):
            if not month or not text:
                raise InputError(f"{month or text} stands alone. Give each reading its month and its figure.")
            if month in readings:
                raise InputError(f"{month} is listed twice. Keep one.")
            with shapes.at(month):
                figure, own_unit = read_figure(text, unit)
                if own_unit != unit:
                    raise InputError(
                        "Choose the unit for all the readings in the list, and type figures alone."
                    )
            readings[month] = figure
        return {"readings": readings, **({"unit": unit} if unit else {})} if readings else {}


def editor_for(parameter: Parameter, answers: Answers, component_names: Mapping[str, list[Option]]) -> Editor:
    editor: type[Editor]
    if parameter.form in (Form.TEXT, Form.DATE):
        editor = TextEditor
    elif parameter.form is not Form.QUANTITY:
        editor = ChoiceEditor
    elif parameter.history is not None and parameter.history.holds(answers):
        editor = HistoryEditor
    else:
        editor = FlowEditor if parameter.role is Role.FLOW else QuantityEditor
    return editor(parameter, answers, component_names)
