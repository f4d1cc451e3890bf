from dataclasses import replace
from datetime import date

import pytest
from pytest import approx

from methodologies.casefile import load_case
from methodologies.engine.calculation import calculate_period
from methodologies.engine.factors import Factors
from methodologies.engine.results import CarryOver
from methodologies.shipped import shipped_factors
from tests.cases import case_document, checks_of, result_of, series, step_value, vintages_of
from tests.engine.boiler import boiler

YEARS = [(f"{year}-01-01", f"{year}-12-31") for year in (2015, 2016, 2017)]


def with_reductions(reductions, periods):
    """Each vintage burns the gas that gives PE 2,200 t, at the efficiency that gives these reductions."""
    years = [str(2015 + n) for n in range(len(reductions))]
    efficiency = {
        "readings": {year: (2200 + each) / 3000 for year, each in zip(years, reductions, strict=True)}
    }
    return boiler(dict.fromkeys(years, 1_000_000), periods=periods, eff_project=efficiency)


def credits_of(document):
    return [figures["creditable"] for figures in vintages_of(document)]


@pytest.mark.parametrize(
    ("reductions", "periods", "credits"),
    [
        ([-30, 100], YEARS[:2], [0, 70]),
        ([100, -30], YEARS[:2], [100, 0]),
        ([100, -30], [("2015-01-01", "2016-12-31")], [70, 0]),
        ([20, -50, 100], [("2015-01-01", "2017-12-31")], [0, 0, 70]),
        ([-120, 100, 100], YEARS, [0, 0, 80]),
        ([9.9999996], YEARS[:1], [10]),
        ([9.999999], YEARS[:1], [9]),
    ],
)
def test_losses_are_set_against_gains_earliest_first_and_the_rest_is_rounded_down(
    reductions, periods, credits
):
    assert credits_of(with_reductions(reductions, periods)) == credits


@pytest.mark.parametrize("where", ["period", "values"])
def test_a_late_start_warns_and_may_bring_a_loss(where):
    document = boiler({"2016": 1_000_000}, periods=YEARS[1:2])
    (document["periods"][0] if where == "period" else document["values"])["loss_brought_forward"] = (
        "300 tCO2e"
    )
    assert credits_of(document) == [500]
    assert checks_of(document)["late-start"] == "warning"
    assert "late-start" not in checks_of(boiler())


def test_an_unknown_earlier_loss_is_an_error_that_is_handed_on():
    case = load_case(boiler(), shipped_factors())
    result = calculate_period(case, case.periods[0], CarryOver(loss=None))
    assert [check.code for check in result.errors] == ["earlier-period-incomplete"]
    assert result.carry_over.loss is None


def test_a_period_with_absent_values_has_no_figures_and_names_them_all():
    case = load_case(boiler(eff_project=None, efficiency_option=None, fuel=None), shipped_factors())
    result = calculate_period(case, case.periods[0])
    assert result.figures == {}
    assert {(c.code, c.place.key) for c in result.checks} == {
        ("missing-value", key) for key in ("fuel", "efficiency_option", "eff_project")
    }


@pytest.mark.parametrize(
    ("year", "name", "ch4", "n2o"),
    [
        (2012, "cdm", 21, 310),
        (2013, "cdm", 25, 298),
        (2020, "cdm", 25, 298),
        (2021, "cdm", 21, 265),
        (2012, "ar6", 27.9, 273),
    ],
)
def test_global_warming_potentials_follow_the_year(year, name, ch4, n2o):
    day = date(year, 1, 1)
    assert [shipped_factors().find("gwp", f"{name}/{gas}", day).value for gas in ("ch4", "n2o")] == [ch4, n2o]


def test_another_set_of_potentials_is_used_and_warns():
    document = case_document("acm0009-01", gwp_set="ar5")
    assert step_value(document, "default/gwp/ar5/ch4/value") == 28
    assert checks_of(document)["gwp-set"] == "warning"


def test_a_confirmed_row_no_longer_warns_and_one_that_ends_within_the_vintage_does():
    def changed(row):
        return replace(
            row, confirmed=True, valid_to=date(2015, 6, 30) if row.table == "upstream-tool" else row.valid_to
        )

    codes = {
        check.code
        for check in result_of(boiler(), Factors(map(changed, shipped_factors()))).periods[0].checks
    }
    assert checks_of(boiler())["unconfirmed-factor"] == "warning"
    assert codes & {"unconfirmed-factor", "factor-changed"} == {"factor-changed"}


@pytest.mark.parametrize(("second", "warns"), [(39.6, False), (39.7, True), (32.4, False), (32.3, True)])
def test_a_property_is_compared_with_the_year_before_across_periods(second, warns):
    ncv = series("MJ/Nm3", {"2015": 36, "2016": second})
    document = boiler({"2015": 1, "2016": 1}, periods=YEARS[:2], project={"NCV_NG": ncv})
    assert ("unlike-earlier-years" in checks_of(document)) is warns


def test_a_no_to_a_question_of_applicability_is_an_error_but_silence_is_not():
    assert checks_of(boiler() | {"applicability": {"no_gas_before": False}})["not-applicable"] == "error"
    case = load_case(
        boiler() | {"applicability": {"no_gas_before": {"answer": True, "source": "Fuel logs"}}},
        shipped_factors(),
    )
    assert len(case.unanswered_questions()) == len(case.methodology.questions) - 1
    assert calculate_period(case, case.periods[0]).figures["ER"] == approx(800)
