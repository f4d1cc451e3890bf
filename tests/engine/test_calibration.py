import pytest
from pytest import approx

from methodologies.engine.errors import InputError
from tests.cases import case_document, checks_of, first_vintage, result_of, series
from tests.engine.boiler import boiler

HALVES = {"2015-01-01/2015-06-30": 1_000_000, "2015-07-01/2015-12-31": 1_000_000}
FIRST_HALF = {"date": "2014-07-01", "valid_until": "2015-06-30"}


def meter(error_found="0.5 %", max_error="1 %", first=FIRST_HALF, next_on="2016-01-01"):
    following = {"date": next_on, "valid_until": "2030-01-01", "error_found": error_found}
    return {"max_error": max_error, "calibrations": [first, following]}


@pytest.mark.parametrize(("found", "error"), [("0.5 %", 0.01), ("-3 %", 0.03)])
def test_late_readings_lose_the_larger_of_the_two_errors(found, error):
    document = boiler(series("Nm3", HALVES, meter=meter(found)))
    assert first_vintage(document)["ER"] == approx(800 + 800 * (1 - error))
    assert checks_of(document)["calibration-late"] == "warning"


def test_the_correction_turns_round_where_more_gas_would_credit_less():
    figures = first_vintage(boiler(series("Nm3", HALVES, meter=meter()), eff_project="50 %"))
    assert figures["PE"] == approx(2200 + 2200 * 1.01)


def test_a_calibration_on_the_day_after_the_last_valid_one_is_in_time():
    assert "calibration-late" not in checks_of(
        boiler(series("Nm3", HALVES, meter=meter(next_on="2015-07-01")))
    )
    assert "calibration-late" in checks_of(boiler(series("Nm3", HALVES, meter=meter(next_on="2015-07-02"))))


def test_with_no_calibration_to_follow_it_is_an_error():
    document = boiler(series("Nm3", HALVES, meter={"max_error": "2 %", "calibrations": [FIRST_HALF]}))
    assert first_vintage(document)["ER"] == approx(800 + 800 * 0.98)
    assert checks_of(document)["calibration-late"] == "error"


def test_a_meter_error_typed_without_its_per_cent_sign_is_refused():
    with pytest.raises(InputError, match="max_error: 0.2 means 20 %"):
        result_of(boiler(series("Nm3", HALVES, meter=meter(max_error=0.2))))


def test_each_of_two_successive_meters_answers_for_its_own_days():
    old = {"max_error": "5 %", "removed": "2015-06-30", "calibrations": [FIRST_HALF]}
    new = meter(first={"date": "2010-01-01", "valid_until": "2010-12-31"}) | {"installed": "2015-07-01"}
    assert first_vintage(boiler(series("Nm3", HALVES, meter=[old, new])))["ER"] == approx(800 + 800 * 0.99)


def test_readings_from_before_the_meter_was_installed_are_an_error():
    late = meter(next_on="2015-07-01") | {"installed": "2015-07-01"}
    assert checks_of(boiler(series("Nm3", HALVES, meter=late)))["no-meter"] == "error"


def test_export_and_import_meters_are_corrected_each_on_its_own():
    late = meter(first={"date": "2019-01-01", "valid_until": "2019-12-31"}, next_on="2023-01-01")
    net = {
        "export": series("MWh", {"2021": 2000, "2022": 1}, meter=late),
        "import": series("MWh", {"2021": 500, "2022": 0}, meter=late),
    }
    assert first_vintage(case_document("am0042-03", EG_PJ=net))["BE"] == approx(
        (2000 * 0.99 - 500 * 1.01) * 0.6
    )


def test_many_late_meters_each_take_their_own_worse_side():
    document = boiler()
    template = document["components"].pop()
    for number, efficiency in enumerate(["100 %", "50 %"] * 3):
        values = template["values"] | {
            "eff_project": efficiency,
            "FF_project": series("Nm3", HALVES, meter=meter()),
        }
        document["components"].append(template | {"id": f"b{number}", "values": values})
    assert first_vintage(document)["PE"] == approx(3 * 2200 * 1.99 + 3 * 2200 * 2.01)


def test_a_property_is_corrected_too():
    ncv = series("MJ/Nm3", {"2015-01-01/2015-06-30": 40, "2015-07-01/2015-12-31": 40}, meter=meter())
    assert first_vintage(boiler(HALVES, project={"NCV_NG": ncv}))["ER"] == approx(800 + 800 * 0.99)
