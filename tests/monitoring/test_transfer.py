import pytest
from pytest import approx

from methodologies.casefile import dump_document, parse_document
from methodologies.engine.errors import InputError
from monitoring.review.periods import submit_period
from monitoring.runs.cases import recalculate
from monitoring.transfer import export_case, import_case
from projects.changes import Conflict
from projects.models import Project
from projects.services import delete_project
from tests.cases import EXPECTED, NAMES, case_document, result_of, series, vintages_of
from tests.engine.boiler import boiler
from tests.monitoring.factories import periods_of, project_from
from tests.projects.factories import make_user, participant_of

pytestmark = pytest.mark.django_db

METER = {
    "max_error": "1 %",
    "calibrations": [{"date": "2022-06-01", "valid_until": "2023-05-31", "error_found": "2 %"}],
}
YEARS = {"2021": 2000, "2022": 1000}
RARE_FORMS = {
    "net": case_document(
        "am0042-03", EG_PJ={"export": series("MWh", YEARS, meter=METER), "import": series("kWh", YEARS)}
    ),
    "working": boiler(
        series("m3", {"2015": 1e6}, pressure=series("barg", {"2015": 3}), temperature="15 degC")
    ),
    "events": boiler(series("Nm3", [{"2015-03-01": 1e5}, {"2015-03-01": 2e5}], kind="event"))
    | {"timezone": "Asia/Kolkata"},
    "estimate": boiler(
        {"2015-01": {"estimate": 9e4, "reason": "Outage"}}, periods=[("2015-01-01", "2016-01-31")]
    ),
    "nothing in a period": boiler(
        {"2015": 1e6}, periods=[("2015-01-01", "2015-12-31"), ("2016-01-01", "2016-12-31")]
    ),
    "loss": boiler({"2016": 1e6})
    | {"periods": [{"start": "2016-01-01", "end": "2016-12-31", "loss_brought_forward": 30}]},
    "gross": boiler(project={"NCV_NG": series("MJ/Nm3", {"2015": 44}, basis="gross", net_to_gross="90 %")}),
}


def exported(project, period=None):
    return parse_document(dump_document(export_case(project, period)).encode())


@pytest.mark.parametrize("name", [*NAMES, *RARE_FORMS])
def test_a_case_gives_the_same_figures_after_import_and_after_export(name):
    document = RARE_FORMS.get(name) or case_document(name)
    wanted = result_of(document).periods
    project = project_from(document, applicable=False)
    for period, again, first in zip(
        periods_of(project), result_of(exported(project)).periods, wanted, strict=True
    ):
        for found in (period.run.result, again, recalculate(period.run)):
            assert [vintage.figures for vintage in found.vintages] == [
                vintage.figures for vintage in first.vintages
            ]
            assert [(check.code, check.severity) for check in found.checks] == [
                (c.code, c.severity) for c in first.checks
            ]
        assert period.run.figures == first.figures


def test_one_period_is_exported_with_the_loss_that_it_took_over():
    project = project_from("am0042-03")
    (figures,) = vintages_of(exported(project, periods_of(project)[1]))
    assert figures["creditable"] == EXPECTED["am0042-03-loss-carried-forward"]["vintages"][1]["creditable"]


def test_meter_files_come_only_from_the_upload():
    document = boiler(FF_project={"file": "../logs/gas.csv", "column": "Gas (Nm3)"})
    for files, message in ((None, "cannot name a file"), ({}, "Upload it together")):
        with pytest.raises(InputError, match=message):
            import_case(make_user(), document, files=files)
    assert not Project.objects.exists()
    project = import_case(
        make_user(), document, files={"gas.csv": b"From,To,Gas (Nm3)\n2015-01-01,2015-12-31,1000000\n"}
    )
    result = periods_of(project)[0].run.result
    assert result.figures["ER"] == approx(800)
    assert "gas.csv" in result.derivation["boiler/FF_project/2015"].source.text


def test_a_project_imported_by_mistake_can_be_deleted_but_not_once_it_is_submitted():
    mistaken, kept = project_from("acm0009-04"), project_from("acm0009-04")
    period = periods_of(kept)[0]
    submit_period(participant_of(kept), period, run_id=period.run_id)
    delete_project(participant_of(mistaken), mistaken)
    with pytest.raises(Conflict, match="stays on record"):
        delete_project(participant_of(kept), kept)
    assert list(Project.objects.all()) == [kept]
    assert recalculate(periods_of(kept)[0].run).figures == period.run.figures
