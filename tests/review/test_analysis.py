import hashlib
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import permutations

import pytest

from methodologies.casefile import load_case
from methodologies.engine.calendar import Period
from methodologies.engine.declarations import Scale
from methodologies.engine.errors import InputError
from methodologies.engine.results import PeriodResult
from methodologies.shipped import shipped_factors
from monitoring.review.analysis.comparison import compare
from monitoring.review.analysis.sampling import sample_records
from monitoring.review.analysis.sensitivity import materiality, rank_inputs, what_if
from tests.cases import NAMES, case_document, result_of, series, values_of, without

BREWERY = "acm0009-01"


def first_period(document):
    return PeriodResult.from_json(result_of(document).periods[0].as_json())


@cache
def periods_of(name):
    return result_of(case_document(name)).periods


def brewery(**changes):
    return first_period(case_document(BREWERY, **changes))


def brewery_with_gas(change):
    document = case_document(BREWERY)
    change(values_of(document, "boiler-1")["FF_project"])
    return first_period(document)


def tonnes_by_label(before, after):
    comparison = compare(before, after)
    whole = after.figures["ER"] - before.figures["ER"]
    assert sum(each.tonnes for each in comparison.differences) == pytest.approx(whole, abs=1e-7)
    return {each.step.label: each.tonnes for each in comparison.differences}


def test_a_result_does_not_differ_from_itself():
    for name in NAMES:
        assert compare(periods_of(name)[0], periods_of(name)[0]).differences == []


def test_each_changed_input_gets_its_own_tonnes():
    only_gas = brewery_with_gas(lambda gas: gas["readings"].update({"2012-11": 400000}))
    document = case_document(BREWERY, boiler_2__eff_project="89 %", boiler_1__NCV="41 GJ/t")
    values_of(document, "boiler-1")["FF_project"]["readings"]["2012-11"] = 400000
    all_three = first_period(document)

    assert tonnes_by_label(brewery(), all_three) == {
        "Gas burnt, 2012-11": pytest.approx(only_gas.figures["ER"] - brewery().figures["ER"]),
        "Efficiency with gas": pytest.approx(all_three.figures["ER"] - only_gas.figures["ER"]),
        "Net calorific value": 0,  # it cancels out of the oil's emissions
    }


def test_another_unit_is_no_change():
    assert tonnes_by_label(brewery(), brewery(boiler_1__NCV="40400 MJ/t", boiler_2__eff_project=0.88)) == {}


def test_a_default_is_matched_with_the_value_that_replaces_it():
    after = brewery(boiler_2__EF_CO2="0.095 tCO2/GJ")
    (difference,) = compare(brewery(), after).differences
    assert (difference.before.value, difference.after.value) == (89.5, 0.095)
    assert difference.tonnes == pytest.approx(after.figures["ER"] - brewery().figures["ER"])


def test_a_reading_that_fills_a_hole_is_named():
    with_hole = brewery_with_gas(lambda gas: gas["readings"].pop("2013-02"))
    tonnes = tonnes_by_label(with_hole, brewery())
    assert tonnes["Gas burnt, 2013-02"] == pytest.approx(sum(tonnes.values()), rel=0.01)
    assert [step.id for step in compare(with_hole, brewery()).added] == ["boiler-1/FF_project/2013-02"]


def test_a_late_calibration_is_put_down_to_its_meter():
    meter = {"max_error": "1 %", "calibrations": [{"date": "2013-01-01", "valid_until": "2013-12-31"}]}
    tonnes = tonnes_by_label(brewery(), brewery_with_gas(lambda gas: gas.update(meter=meter)))
    corrected = tonnes["Gas burnt, 2012-10-01 to 2012-12-31, corrected"]
    assert corrected == pytest.approx(sum(tonnes.values()), rel=0.01)


def test_a_component_that_comes_or_goes_accounts_for_the_difference():
    alone = first_period(without(case_document(BREWERY), "boiler-2"))
    for comparison in (compare(alone, brewery()), compare(brewery(), alone)):
        own = sum(each.tonnes for each in comparison.differences if each.step.component == "boiler-2")
        assert own == pytest.approx(comparison.change["ER"], rel=0.001)


def test_the_previous_period_is_compared_by_totals():
    tonnes = tonnes_by_label(*periods_of("am0042-03-loss-carried-forward"))
    assert tonnes["Net electricity generated, 2022"] == pytest.approx((40000 - 1500) * 0.6)
    assert tonnes["Electricity used on site, 2022"] == pytest.approx((900 - 600) * 0.6)
    assert tonnes["Fuel burnt, 2022"] == pytest.approx((420 - 150) * 0.66 * 44 / 12)


def test_the_tonnes_add_up_between_any_two_results():
    results = [period for name in NAMES for period in periods_of(name)]
    assert len(results) > 16
    for before, after in permutations(results, 2):
        tonnes_by_label(before, after)


def test_the_ranking_agrees_with_the_engine():
    ranked = rank_inputs(brewery())
    by_id = {each.group.id: each for each in ranked}

    def one_per_cent_more(gas):
        gas["readings"] = {month: figure * 1.01 for month, figure in gas["readings"].items()}

    gas = by_id["boiler-1/FF_project/2012-10"]
    assert (gas.group.name, len(gas.group.steps)) == ("Gas burnt", 6)
    assert gas.raised == pytest.approx(
        brewery_with_gas(one_per_cent_more).figures["ER"] - brewery().figures["ER"]
    )
    assert [each.tonnes for each in ranked] == pytest.approx(sorted((e.tonnes for e in ranked), reverse=True))
    threshold = materiality(brewery(), Scale.LARGE)
    assert gas.material_error(threshold) == pytest.approx(0.02 * brewery().figures["ER"] / gas.tonnes)
    assert by_id["boiler-1/NCV"].material_error(threshold) is None


@pytest.mark.parametrize(
    ("tonnes", "last_day", "scale", "percent"),
    [
        (300_000, date(2015, 12, 31), Scale.LARGE, 2),
        (300_001, date(2015, 12, 31), Scale.LARGE, 1),
        (499_999, date(2015, 12, 31), Scale.LARGE, 1),
        (500_000, date(2015, 12, 31), Scale.LARGE, 0.5),
        (260_000, date(2015, 6, 30), Scale.LARGE, 0.5),
        (50_000, date(2015, 12, 31), Scale.SMALL, 5),
    ],
)
def test_materiality_goes_by_tonnes_a_year(tonnes, last_day, scale, percent):
    result = periods_of(NAMES[0])[0]
    vintage = result.vintages[0]
    vintage = replace(
        vintage, period=Period(date(2015, 1, 1), last_day), figures=vintage.figures | {"ER": tonnes}
    )
    threshold = materiality(replace(result, vintages=(vintage,)), scale)
    assert (threshold.percent, threshold.tonnes) == (percent, pytest.approx(tonnes * percent / 100))


def test_a_what_if_agrees_with_the_engine_and_changes_nothing():
    result = brewery()
    stored = result.as_json()
    supposed = what_if(result, values={"boiler-2/eff_project": 85}, percents={"boiler-1/EF_CO2": -5})
    real = brewery(boiler_2__eff_project="85 %", boiler_1__EF_CO2=f"{0.0774 * 0.95} tCO2/GJ")
    assert supposed == pytest.approx(real.figures)
    assert result.as_json() == stored


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"values": {"2012/ER_y": 1}}, "not an input"),
        ({"values": {"boiler-1/NCV": 0}}, "cannot be calculated"),
        ({"percents": {"boiler-1/NCV": float("nan")}}, "Give a number"),
        ({"percents": {"boiler-1/NCV": -101}}, "100 % at most"),
    ],
)
def test_an_impossible_what_if_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        what_if(brewery(), **changes)


def test_a_sample_can_be_drawn_again_by_hand_and_extended():
    days = {f"2013-{month:02}-{day:02}": 100 * month + day for month in (1, 2, 3, 4) for day in range(1, 29)}
    case = load_case(case_document(BREWERY, boiler_1__FF_project=series("Nm3", days)), shipped_factors())

    def drawn(seed, size):
        return {each.key: each for each in sample_records(case, case.periods[0], seed=seed, size=size)}

    gas = drawn("a", 1)["boiler-1/FF_project"]
    position = int(hashlib.sha256(b"a/boiler-1/FF_project/1").hexdigest(), 16) % 84
    assert gas.population == 84  # April lies outside the period
    assert (gas.records[0].interval, gas.records[0].value) == list(days.items())[position]
    ten = drawn("a", 10)
    assert gas.records[0] in ten["boiler-1/FF_project"].records
    assert ten["boiler-1/FF_project"] != drawn("b", 10)["boiler-1/FF_project"]
    assert len(ten["project/NCV_NG"].records) == len(ten["boiler-2/eff_baseline"].records) == 6
