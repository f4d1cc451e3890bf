"""The worked cases, all made up, with answers from an independent implementation."""

import json
from pathlib import Path

from methodologies.casefile import load_case, parse_document
from methodologies.engine.calculation import calculate
from methodologies.shipped import shipped_factors

FOLDER = Path(__file__).parent
EXPECTED = json.loads((FOLDER / "expected.json").read_text())
NAMES = list(EXPECTED)


def case_path(name):
    """By its name, or the start of it, such as `acm0009-01`."""
    (path,) = FOLDER.glob(f"{name}*.yaml")
    return path


def case_document(name, **changes):
    """A fresh copy.

    A change is `key=value` for the project or `component__key=value`; None removes the key.
    """
    document = parse_document(case_path(name).read_bytes())
    for path, value in changes.items():
        component, _, key = path.rpartition("__")
        values = values_of(document, component.replace("_", "-"))
        values.pop(key, None) if value is None else values.update({key: value})
    return document


def values_of(document, component=""):
    if not component:
        return document.setdefault("values", {})
    return next(each for each in document["components"] if each["id"] == component)["values"]


def without(document, *components):
    document["components"] = [each for each in document["components"] if each["id"] not in components]
    return document


def with_component(document, component, kind, **values):
    document["components"].append({"id": component, "kind": kind, "values": values})
    return document


def series(unit, readings, **options):
    return {"unit": unit, "readings": readings, **options}


def result_of(document, factors=None):
    return calculate(load_case(document, factors or shipped_factors()))


def vintages_of(document):
    return [vintage.figures for period in result_of(document).periods for vintage in period.vintages]


def first_vintage(document):
    return vintages_of(document)[0]


def checks_of(document):
    """The gravest severity of each code."""
    checks = [check for period in result_of(document).periods for check in period.checks]
    order = ["info", "warning", "error"]
    return {
        check.code: check.severity.value for check in sorted(checks, key=lambda c: order.index(c.severity))
    }


def step_value(document, step_id, period=0):
    return result_of(document).periods[period].derivation[step_id].value
