from datetime import date

import pytest

from monitoring.entry.links import series_url
from monitoring.meters.register import update_calibration
from monitoring.transfer import export_case
from tests.cases import case_document, first_vintage, values_of
from tests.monitoring.factories import periods_of, project_from, slot_of
from tests.projects.factories import participant_of


def test_an_imported_meter_is_registered_drives_the_result_and_exports_again(db, client):
    project = project_from("acm0009-04")
    (meter,), user = project.meters.all(), participant_of(project)
    given = values_of(case_document("acm0009-04"), "boiler")["FF_project"]["meter"]
    assert values_of(export_case(project), "boiler")["FF_project"]["meter"] == given
    late = periods_of(project)[0].run
    assert late.vintages[0]["ER"] == pytest.approx(first_vintage(case_document("acm0009-04"))["ER"])

    update_calibration(user, meter.calibrations.last(), changes={"date": date(2018, 7, 1)})
    on_time = periods_of(project)[0].run
    assert on_time.ER > late.ER and "calibration-late" not in {check.code for check in on_time.result.checks}

    client.force_login(user)
    page = client.get(series_url(project, slot_of(project, "boiler/FF_project")))
    assert meter.get_absolute_url() in page.text
