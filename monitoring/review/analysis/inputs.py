"""The inputs of a derivation, gathered as people think of them: all readings of one meter are one input."""

import re
from dataclasses import dataclass

from methodologies.engine.derivation import Derivation, Step
from methodologies.engine.quantities import SourceKind


@dataclass(frozen=True)
class InputGroup:
    name: str
    steps: tuple[Step, ...]

    @property
    def first(self) -> Step:
        return self.steps[0]

    @property
    def id(self) -> str:
        return self.first.id

    @property
    def component(self) -> str:
        return self.first.component

    def scaled(self, percent: float) -> dict[str, float]:
        return {step.id: step.value * (1 + percent / 100) for step in self.steps}


def is_checkable(step: Step) -> bool:
    """An input that someone gave, as opposed to one that the text or the calendar fixes."""
    return step.source is not None and step.source.kind is not SourceKind.RULE


def input_groups(derivation: Derivation) -> list[InputGroup]:
    groups: dict[tuple[str, object], list[Step]] = {}
    for step in filter(is_checkable, derivation.values()):
        assert step.source is not None
        groups.setdefault((_name(step), step.source.place or step.id), []).append(step)
    return [InputGroup(name, tuple(steps)) for (name, _), steps in groups.items()]


def _name(step: Step) -> str:
    """The label, less what tells one reading or one member of a sample from the next."""
    label = step.label.replace(" (estimate)", "")
    if step.source and step.source.interval:
        label = label.replace(", " + step.source.interval.replace("/", " to ").replace("T", " at "), "")
    return re.sub(r"(: sample|at load) \d+$", r"\1", label)
