from datetime import date

import pytest

from monitoring.entry.links import series_url
from monitoring.meters.register import add_calibration, add_meter, update_calibration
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


def test_the_forms_change_replace_and_delete(client, user, project):
    client.force_login(user)
    meter = add_meter(user, project, key="NCV_NG", max_error="1 %", serial="A")
    calibration = add_calibration(user, meter, date=date(2015, 1, 1), valid_until=date(2015, 12, 31))
    page, of_calibration = meter.get_absolute_url(), f"calibrations/{calibration.pk}/"

    assert "can be read in two ways" in client.post(f"{page}edit/", {"max_error": "1,500"}).text
    client.post(f"{page}edit/", {"serial": "A", "max_error": "±0,5 %"})
    client.post(
        page + of_calibration, {"date": "2015-01-01", "valid_until": "2016-06-30", "error_found": "0"}
    )
    client.post(f"{page}replace/", {"serial": "B", "max_error": "2", "installed": "2016-03-01"})
    assert [each.as_document() for each in project.meters.all()] == [
        {
            "serial": "A",
            "max_error": "0.5 %",
            "removed": "2016-02-29",
            "calibrations": [{"date": "2015-01-01", "valid_until": "2016-06-30", "error_found": "0 %"}],
        },
        {"serial": "B", "max_error": "2 %", "installed": "2016-03-01", "calibrations": []},
    ]

    client.post(f"{page}{of_calibration}delete/")
    assert not meter.calibrations.exists()
    client.post(f"{page}delete/")
    assert [each.serial for each in project.meters.all()] == ["B"]
