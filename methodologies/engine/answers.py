"""What a design says so far, read from values in their case-file form. Conditions are put to this."""

import re
from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any, Self

from methodologies.engine.declarations import Form, Methodology, Parameter, Question, Role, TableDefault
from methodologies.engine.factors import FactorRow, Factors
from methodologies.engine.units import Unit, find_unit

YES_AND_NO = {"true": True, "yes": True, "false": False, "no": False}
_NAMED_ANSWER = re.compile(r"\{(\w+)\}")
_FIGURE = re.compile(r"[-+\d.,\s]+(?:[eE][-+]?\d+)?")


class Answers:
    """The answers of the project, of a component or of a record; each also sees those above it."""

    def __init__(
        self,
        parameters: Mapping[str, Parameter],
        values: Mapping[str, Any],
        factors: Factors,
        parent: "Answers | None" = None,
    ) -> None:
        self.parameters = parameters
        self.values = values
        self.factors = factors
        self.parent = parent
        self._components: dict[str, list[Answers]] = {}

    @classmethod
    def of_project(
        cls,
        methodology: Methodology,
        values: Mapping[str, Any],
        components: Iterable[Mapping[str, Any]],
        factors: Factors,
    ) -> Self:
        """`components` are mappings with `kind` and `values`, as in a case file."""
        project = cls(methodology.by_key, values, factors)
        for component in components:
            kind = methodology.kind_by_key[component["kind"]]
            answers = project.below(kind.by_key, component.get("values") or {})
            project._components.setdefault(kind.key, []).append(answers)
        return project

    def below(self, parameters: Mapping[str, Parameter], values: Mapping[str, Any]) -> "Answers":
        return Answers(parameters, values, self.factors, self)

    def components(self, kind: str) -> list["Answers"]:
        return self.parent.components(kind) if self.parent else self._components.get(kind, [])

    def _owner(self, key: str) -> "Answers":
        return self.parent._owner(key) if self.parent and key not in self.parameters else self

    def _plain(self, key: str) -> Any:
        value = self.values.get(key)
        return value["value"] if isinstance(value, Mapping) and "value" in value else value

    def is_given(self, key: str) -> bool:
        value = self._owner(key)._plain(key)
        return value is not None and not (isinstance(value, str | list) and not value)

    def get(self, key: str) -> Any:
        """A choice or a yes/no: as given, else as other values imply, else its default, else None."""
        owner = self._owner(key)
        parameter = owner.parameters.get(key)
        if parameter is None:
            return None
        value = owner._plain(key)
        if isinstance(value, str) and parameter.form is Form.YES_NO:
            return YES_AND_NO.get(value.strip().lower())
        if isinstance(value, str) and value:
            spelt = value.strip().lower()
            return next((choice.key for choice in parameter.choices if choice.key.lower() == spelt), spelt)
        if owner.is_given(key):
            return value
        if any(map(owner._is_given_anywhere, parameter.implied_by)):
            return True
        implied = (choice.key for choice in parameter.choices if any(map(owner.is_given, choice.implied_by)))
        return next(implied, None if isinstance(parameter.default, TableDefault) else parameter.default)

    def _is_given_anywhere(self, key: str) -> bool:
        below = (component for components in self._components.values() for component in components)
        return self.is_given(key) or any(component.is_given(key) for component in below)

    def unit(self, key: str) -> Unit | None:
        value = self._owner(key).values.get(key)
        if isinstance(value, Mapping):
            value = value.get("unit") or value.get("value") or getattr(value.get("readings"), "unit", None)
        if isinstance(value, str):
            return find_unit(value) or find_unit(_FIGURE.sub("", value, count=1))
        return value if isinstance(value, Unit) else None

    def asked(self) -> list[Parameter]:
        """The parameters that the answers so far call for."""
        return list(filter(self._calls_for, self.parameters.values()))

    def _calls_for(self, parameter: Parameter) -> bool:
        return parameter.when.holds(self) and not (parameter.refused and parameter.refused[0].holds(self))

    def monitored(self) -> list[Parameter]:
        """The parameters called for whose readings are entered period by period."""
        return [
            p
            for p in self.parameters.values()
            if (p.role is Role.FLOW or (self._is_series(p) and self.may_be_measured(p)))
            and self._calls_for(p)
        ]

    def may_be_measured(self, parameter: Parameter) -> bool:
        """Whether a property may be given as readings."""
        is_fixed = parameter.constant_when is not None and parameter.constant_when.holds(self)
        return parameter.role is Role.PROPERTY and not is_fixed

    def _is_series(self, parameter: Parameter) -> bool:
        value = self.values.get(parameter.key)
        return isinstance(value, Mapping) and ("readings" in value or "file" in value)

    def unanswered(self) -> list[Parameter]:
        """The parameters that are called for, have no default and are absent."""
        return [
            p
            for p in self.parameters.values()
            if p.must_be_given and not self.is_given(p.key) and self._calls_for(p) and self.get(p.key) is None
        ]

    def questions(self, methodology: Methodology) -> list[Question]:
        return [question for question in methodology.questions if question.when.holds(self)]

    def default_key(self, default: TableDefault) -> str:
        return _NAMED_ANSWER.sub(lambda named: str(self.get(named[1])), default.key)

    def default_row(self, parameter: Parameter, day: date) -> tuple[float, FactorRow] | None:
        """The figure that a table would supply for an absent value, with its row."""
        default = parameter.default
        if not isinstance(default, TableDefault):
            return None
        row = self.factors.find(default.table, self.default_key(default), day)
        figure = None if row is None else getattr(row, default.column)
        return None if row is None or figure is None else (figure, row)
