from datetime import datetime, timedelta

import pytest
from pytest import approx

from methodologies.engine.errors import InputError
from tests.cases import case_document, checks_of, first_vintage, result_of, series, vintages_of
from tests.engine.boiler import ER_PER_NM3, boiler

TWO_YEARS = (("2015-01-01", "2016-12-31"),)
JANUARY_AND_FEBRUARY = (("2015-01-01", "2015-02-28"),)


def hourly(figure, hours=59 * 24):
    return {f"{datetime(2015, 1, 1) + timedelta(hours=h):%Y-%m-%dT%H}": figure(h) for h in range(hours)}


def gas_of(figures):
    return figures["ER"] / ER_PER_NM3


def test_a_reading_across_new_year_is_shared_out_by_time():
    document = boiler(
        {"2015-01-01/2015-12-21": 0, "2015-12-22/2016-01-20": 3000, "2016-01-21/2016-12-31": 0},
        periods=TWO_YEARS,
    )
    assert list(map(gas_of, vintages_of(document))) == approx([1000, 2000])
    assert checks_of(document)["split-reading"] == "warning"


def test_a_hole_counts_zero_and_warns_where_more_would_credit_more():
    document = boiler({"2015-01": 1000}, periods=JANUARY_AND_FEBRUARY)
    assert gas_of(first_vintage(document)) == approx(1000)
    (gap,) = [check for check in result_of(document).periods[0].checks if check.code == "gap"]
    assert (gap.severity, gap.place.key) == ("warning", "FF_project")
    assert "28 days (2015-02)" in gap.message


def test_the_same_hole_is_an_error_where_the_process_makes_a_loss():
    assert (
        checks_of(boiler({"2015-01": 1000}, periods=JANUARY_AND_FEBRUARY, eff_project="50 %"))["gap"]
        == "error"
    )


@pytest.mark.parametrize("readings", [{"2014-01": 5}, {"2013": 5}])
def test_a_hole_in_project_fuel_is_an_error_even_with_no_reading_in_the_vintage(readings):
    document = case_document("ams-ii-f-03", district__EC=series("GWh", readings))
    assert checks_of(document)["gap"] == "error"


def test_an_estimate_fills_a_hole_and_shows_as_one():
    readings = {"2015-01": 1000, "2015-02": {"estimate": 900, "reason": "From steam output"}}
    document = boiler(readings, periods=JANUARY_AND_FEBRUARY)
    source = result_of(document).periods[0].derivation["boiler/FF_project/2015-02"].source
    assert gas_of(first_vintage(document)) == approx(1900)
    assert (source.kind, source.text) == ("estimate", "From steam output")
    assert checks_of(document).keys() & {"gap", "estimate"} == {"estimate"}


def test_events_may_share_a_time_and_count_where_they_start():
    events = [{"2015-03-01": 100}, {"2015-03-01": 200}, {"2015-12-31/2016-01-02": 400}, {"2016-05": 0}]
    document = boiler(series("Nm3", events, kind="event"), periods=TWO_YEARS)
    assert list(map(gas_of, vintages_of(document))) == approx([700, 0])
    assert "gap" not in checks_of(document)


def test_a_rate_is_multiplied_by_its_interval():
    assert gas_of(first_vintage(boiler(series("Nm3/h", {"2015": 10})))) == approx(87_600)


def test_days_and_years_are_the_sites_own():
    document = boiler({"2015-12-31T20:00Z/2015-12-31T21:00Z": 1000}, periods=TWO_YEARS) | {
        "timezone": "Asia/Kolkata"
    }
    assert list(map(gas_of, vintages_of(document))) == approx([0, 1000])


def test_dense_readings_enter_as_monthly_totals_with_estimates_apart():
    readings = hourly(lambda hour: 10) | {"2015-02-01T05": {"estimate": 70, "reason": "Logger reset"}}
    period = result_of(boiler(readings, periods=JANUARY_AND_FEBRUARY)).periods[0]
    inputs = {
        step.source.interval: step.value
        for step in period.derivation.values()
        if step.source and step.source.interval
    }
    assert inputs == {"2015-01": 7440, "2015-02": 6710, "2015-02-01T05": 70}


@pytest.mark.parametrize(
    "ncv",
    [hourly(lambda hour: 36 + hour % 5), {"2015-01-01/2015-01-14": 36, "2015-01-15/2015-02-28": 41}],
    ids=["hourly", "by bill"],
)
def test_a_property_is_weighted_by_the_dense_flow_that_it_describes(ncv):
    gas = hourly(lambda hour: hour % 7 + hour // 100)
    in_force = list(ncv.values()) if len(ncv) > 2 else [36] * 14 * 24 + [41] * 45 * 24
    energy = sum(amount * value for amount, value in zip(gas.values(), in_force, strict=True))
    document = boiler(gas, periods=JANUARY_AND_FEBRUARY, project={"NCV_NG": series("MJ/Nm3", ncv)})
    assert first_vintage(document)["PE"] == approx(energy * 55e-6, rel=1e-12)


def test_a_changed_reading_changes_the_weights_in_the_derivation_too():
    def document(january):
        ncv = series("MJ/Nm3", {"2015-01": 35, "2015-02": 40})
        return boiler(
            {"2015-01": january, "2015-02": 1000}, periods=JANUARY_AND_FEBRUARY, project={"NCV_NG": ncv}
        )

    period = result_of(document(1000)).periods[0]
    changed = period.derivation.with_changes({"boiler/FF_project/2015-01": 9000})
    assert changed[period.vintages[0].step_ids["ER"]] == approx(
        first_vintage(document(9000))["ER"], rel=1e-12
    )


def test_a_property_with_no_reading_in_a_vintage_is_missing():
    with pytest.raises(InputError, match="NCV_NG.*no reading in 2015-01-01"):
        result_of(boiler(project={"NCV_NG": series("MJ/Nm3", {"2014": 36})}))


def test_gas_at_working_conditions_is_brought_to_norm_interval_by_interval():
    pressure = series("barg", {"2015-01": 1, "2015-02": 3})
    gas = series(
        "m3",
        {"2015-01": 1000, "2015-02": 3000},
        pressure=pressure,
        temperature="15 degC",
        compressibility=0.99,
    )
    norm = (1000 * 201.325 + 3000 * 401.325) / 101.325 * 273.15 / 288.15 / 0.99
    assert gas_of(first_vintage(boiler(gas, periods=JANUARY_AND_FEBRUARY))) == approx(norm)


def test_gas_with_no_reading_of_its_pressure_counts_zero():
    gas = series(
        "m3", {"2015-01": 1000, "2015-02": 3000}, pressure=series("atm", {"2015-01": 2}), temperature="0 degC"
    )
    document = boiler(gas, periods=JANUARY_AND_FEBRUARY)
    assert gas_of(first_vintage(document)) == approx(2000)
    assert checks_of(document)["gap"] == "warning"


@pytest.mark.parametrize("gross", ["44 MJ/Nm3 (GCV)", {"value": "44 MJ/Nm3", "basis": "gross"}])
def test_a_gross_calorific_value_is_never_taken_for_a_net_one(gross):
    with pytest.raises(InputError, match="NCV_NG.*gross"):
        result_of(boiler(project={"NCV_NG": gross}))


def test_a_gross_value_is_converted_by_its_ratio_or_queried_by_its_source():
    converted = {"value": "50 MJ/Nm3", "basis": "gross", "net_to_gross": "80 %"}
    assert first_vintage(boiler(project={"NCV_NG": converted})) == approx(first_vintage(boiler()))
    assert (
        checks_of(boiler(project={"NCV_NG": {"value": "40 MJ/Nm3", "source": "GCV on bill"}}))["gross-value"]
        == "warning"
    )


@pytest.mark.parametrize(("unit", "warns"), [("m3", True), ("Sm3", False)])
def test_plain_cubic_metres_beside_norm_ones_warn(unit, warns):
    assert ("gas-basis" in checks_of(boiler(series(unit, {"2015": 1000})))) is warns
