import statistics

import pytest
from pytest import approx

from methodologies.engine.errors import InputError
from methodologies.tools.sampling import relative_precision, sample_size
from tests.cases import case_document, checks_of, first_vintage, result_of, series, without


def taxis(**changes):
    """100 vehicles, each with a baseline of 75 g CO2 for each unit of service."""
    values = {
        "taxis__N": 100,
        "taxis__SEC_baseline": "1 MJ/km",
        "taxis__EF_CO2": "75 tCO2/TJ",
        "taxi_gas__FC": 0,
    }
    return case_document("ams-iii-c-02", **({"programme": False} | values | changes))


@pytest.mark.parametrize(
    ("service", "use"),
    [
        ("1000 km", "100 MJ/100km"),
        ("1000 passenger-km", "1 MJ/pkm"),
        ("1000 tonne-km", "1 MJ/tkm"),
        ("1000 hours", "1 MJ/h"),
        ("1000 km/yr", "1 MJ/km"),
    ],
)
def test_any_unit_of_service(service, use):
    assert first_vintage(taxis(taxis__service=service, taxis__SEC_baseline=use))["BE"] == approx(7.5)


def test_service_and_use_must_share_their_unit():
    with pytest.raises(InputError, match="SEC_baseline: MJ/km does not fit a service in passenger-km"):
        result_of(taxis(taxis__service="1000 passenger-km"))


@pytest.mark.parametrize(("spread", "missed"), [(60, False), (61, True)])
def test_a_sample_counts_at_its_mean_only_within_90_10(spread, missed):
    sample = [1000 - spread, 1000, 1000 + spread]
    margin = 2.9199855804 * statistics.stdev(sample) / 3**0.5 * (1 - 3 / 100) ** 0.5
    document = taxis(taxis__service=series("km", {"2013": sample}))
    assert first_vintage(document)["BE"] == approx(0.0075 * (1000 - margin if missed else 1000))
    assert checks_of(document).keys() & {"precision-met", "precision-missed"} == {
        "precision-missed" if missed else "precision-met"
    }


def test_a_census_has_no_sampling_error():
    document = taxis(taxis__N=2, taxis__service=series("km", {"2013": [100, 1900]}))
    assert first_vintage(document)["BE"] == approx(0.15)


def test_a_missed_sample_takes_its_upper_limit_where_more_service_loses_more():
    changes = {"taxis__drive": "electric", "taxis__SEC_electric": "1 kWh/km", "EF_grid": "1 tCO2/MWh"}
    assert first_vintage(taxis(taxis__service=series("km", {"2013": [500, 1500]}), **changes))["PE"] > 100


def test_losses_raise_the_projects_electricity_only():
    plain, raised = (first_vintage(case_document("ams-iii-c-03", TDL=losses)) for losses in (None, "10 %"))
    assert (raised["BE"], raised["PE"]) == approx((plain["BE"], plain["PE"] * 1.1))


@pytest.mark.parametrize(("service", "warns"), [(8_000_000, False), (8_000_001, True)])
def test_credits_stop_at_60_000_tonnes(service, warns):
    document = taxis(taxis__service=f"{service} km")
    assert first_vintage(document)["creditable"] == 60_000
    assert ("scale-limit" in checks_of(document)) is warns


@pytest.mark.parametrize(
    ("scrapped", "programme", "fails"),
    [(900, True, False), (899, True, True), (None, True, True), (0, False, False)],
)
def test_a_programme_scraps_as_many_as_it_distributes(scrapped, programme, fails):
    assert ("scrapping-mismatch" in checks_of(taxis(units_scrapped=scrapped, programme=programme))) is fails


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (without(case_document("ams-iii-c-01"), "bus-diesel"), "buses.*burn fuel"),
        (case_document("ams-iii-c-01", buses__EC=None), "buses, EC"),
        (case_document("ams-iii-c-01", EF_grid=None), "EF_grid"),
    ],
    ids=["fuel", "electricity", "grid"],
)
def test_missing_is_never_zero(document, named):
    with pytest.raises(InputError, match=named):
        result_of(document)


def test_a_fleet_size_that_covers_only_some_days_warns():
    checks = result_of(taxis(taxis__N={"readings": {"2013-12": 100}})).periods[0].checks
    assert any(check.code == "frequency" and check.place.key == "N" for check in checks)


def test_displacing_a_biofuel_earns_nothing():
    assert checks_of(taxis(taxis__fuel="biodiesels"))["not-applicable"] == "error"


@pytest.mark.parametrize(("mean", "deviation", "size"), [(34, 6, 11), (900, 120, 7)])
def test_the_planner_gives_the_published_sample_sizes(mean, deviation, size):
    assert sample_size(mean, deviation) == size


def test_the_planner_gives_the_smallest_sample_of_a_small_population():
    size = sample_size(100, 50, population=40)
    assert relative_precision(100, 50, size, 40) <= 0.1 < relative_precision(100, 50, size - 1, 40)
