import json

import pytest

from cdmportal.cli import main
from methodologies.casefile import dump_document, parse_document
from methodologies.engine.factors import Factors
from methodologies.engine.results import Result
from tests.cases import EXPECTED, NAMES, case_document, case_path, result_of

pytestmark = pytest.mark.parametrize("name", NAMES)


def test_the_command_gives_the_independent_answers(name, capsys):
    status = main(["calculate", str(case_path(name)), "--json"])
    periods, expected = json.loads(capsys.readouterr().out)["periods"], EXPECTED[name]
    found = [vintage for period in periods for vintage in period["vintages"]]
    assert status == expected["exit"]
    assert set(expected["checks"]) <= {check["code"] for period in periods for check in period["checks"]}
    for wanted, vintage in zip(expected["vintages"], found, strict=True):
        assert {key: vintage[key] for key in wanted} == pytest.approx(wanted, rel=1e-8, abs=2e-6)


def test_each_stored_formula_gives_its_stored_value(name):
    stored = Result.from_json(json.loads(json.dumps(result_of(case_document(name)).as_json())))
    for period in stored.periods:
        assert period.derivation.with_changes({}) == {
            step.id: step.value for step in period.derivation.values()
        }
        for step in period.derivation.values():
            assert step.source.text if step.source else step.cite


def test_the_rows_that_a_result_lists_are_enough_to_repeat_it(name):
    result = result_of(case_document(name))
    used = Factors({row for period in result.periods for row in period.factors})
    assert result_of(case_document(name), used).as_json() == result.as_json()


def test_a_written_case_reads_back_the_same(name):
    document = case_document(name)
    assert parse_document(dump_document(document).encode()) == document
    assert parse_document(json.dumps(document).encode()) == document
