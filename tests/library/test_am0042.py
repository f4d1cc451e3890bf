import pytest
from pytest import approx

from methodologies.engine.errors import InputError
from tests.cases import (
    case_document,
    checks_of,
    first_vintage,
    result_of,
    series,
    step_value,
    vintages_of,
    with_component,
    without,
)

RICE_HUSK_PENALTY = 9000 * 0.9 * 14.5 * 0.101
L4_PENALTY = 1262.5


def residues(**changes):
    return case_document("am0042-02", **changes)


def test_the_texts_default_of_30_becomes_41_1():
    assert step_value(case_document("am0042-01"), "2010/EF_CH4,BF,j") == approx(41.1)


@pytest.mark.parametrize(
    ("uncertainty", "factor"),
    [
        (10, 1.02),
        (10.01, 1.06),
        (30, 1.06),
        (30.01, 1.12),
        (50, 1.12),
        (50.01, 1.21),
        (100, 1.21),
        (100.01, 1.37),
    ],
)
def test_each_band_of_uncertainty_has_its_conservativeness_factor(uncertainty, factor):
    document = residues(eucalyptus__EF_CH4_uncertainty=f"{uncertainty} %")
    assert step_value(document, "2013/eucalyptus/EF_CH4,BF,j") == approx(12 * factor)


@pytest.mark.parametrize(
    ("document", "named"),
    [
        (case_document("am0042-01", EC_PJ=None), "EC_PJ"),
        (case_document("am0042-01", grass__NCV=None), "grass, NCV"),
        (case_document("am0042-01", urea__EF_production=None), "urea, EF_production"),
        (case_document("am0042-01", clearing__vegetation=None), "clearing, vegetation"),
        (case_document("am0042-01", trucks__TL=None), "trucks, N"),
        (without(case_document("am0042-01"), "trucks"), "Transport is missing"),
        (without(case_document("am0042-01"), "tractors"), "Plantation fuel is missing"),
        (residues(eucalyptus__EF_CH4_uncertainty=None), "EF_CH4_uncertainty"),
        (residues(EF_LE=None), "EF_LE"),
    ],
    ids=lambda item: item if isinstance(item, str) else "",
)
def test_missing_is_never_zero(document, named):
    with pytest.raises(InputError, match=named):
        result_of(document)


def test_registered_land_leaves_out_the_plantations_four_sources():
    sources = ("PE_FC,PL,y", "PE_FP,y", "PE_FA,y", "PE_BB,y")
    whole = case_document("am0042-01")
    left_out = sum(step_value(whole, f"2010/{symbol}") for symbol in sources)
    assert first_vintage(case_document("am0042-01", ar_registered=True))["PE"] == approx(
        first_vintage(whole)["PE"] - left_out
    )


def test_a_woody_plantation_has_direct_nitrous_oxide_only():
    direct = 0.01 * (60 + 520 * 0.46) * 44 / 28 * 310
    assert step_value(case_document("am0042-01", woody_plantation=True), "2010/PE_FA,y") == approx(direct)


def test_land_cleared_earlier_counts_only_in_the_crediting_periods_first_vintage():
    document = case_document("am0042-01")
    document["crediting_period"]["start"] = "2009-12-01"
    assert step_value(document, "2010/PE_BB,y") == 0


def test_a_load_of_dry_matter_needs_fewer_trips_than_one_as_weighed():
    dry = 60000 * 0.82 + 85000 * 0.69
    assert step_value(case_document("am0042-01", trucks__TL_basis=None), "2010/PE_TP,y") == approx(
        dry / 18 * 46 * 1.1e-3
    )


@pytest.mark.parametrize(
    "changes",
    [
        {"rice_husk__available": series("t", {"2013": 124_999, "2014": 0})},
        {"rice_husk__available": series("t", {"2014": 0})},
        {"rice_husk__utilized": None},
        {"rice_husk__utilized": "1 t", "rice_husk__available": "9000 t"},
        {"rice_husk__leakage_approach": "none"},
        {"rice_husk__leakage_approach": "L3"},
        {
            "rice_husk__leakage_approach": "L3",
            "rice_husk__leakage_ruled_out": {"readings": {"2013-01": True}},
        },
    ],
    ids=range(7),
)
def test_short_or_absent_evidence_penalises_all_of_a_residue(changes):
    assert first_vintage(residues(**changes))["LE"] == approx(L4_PENALTY + RICE_HUSK_PENALTY)
    assert "error" not in checks_of(residues(**changes)).values()


def test_regional_figures_are_not_split_in_a_part_year():
    document = residues() | {"periods": [{"start": "2013-01-01", "end": "2013-03-31"}]}
    assert first_vintage(document)["LE"] == approx(L4_PENALTY * 90 / 365)


@pytest.mark.parametrize("scenario", [f"B{n}" for n in range(1, 9)])
@pytest.mark.parametrize("approach", ["L1", "L2", "L3", "L4"])
def test_each_scenario_allows_its_own_approaches(scenario, approach):
    allowed = {"B1": "L1 L2 L3", "B2": "L1 L2 L3", "B3": "L1 L2 L3", "B4": "L2 L3", "B5": "L4"}.get(scenario)
    document = residues(
        rice_husk__scenario=scenario, rice_husk__leakage_approach=approach, rice_husk__leakage_ruled_out=True
    )
    errors = {code for code, severity in checks_of(document).items() if severity == "error"}
    assert errors == (
        {"not-applicable"} if allowed is None else set() if approach in allowed else {"leakage-approach"}
    )
    is_ruled_out = not errors and approach != "L4"
    assert first_vintage(document)["LE"] == approx(L4_PENALTY + (0 if is_ruled_out else RICE_HUSK_PENALTY))


def test_l4_with_no_fuel_of_the_former_user_penalises_all():
    assert first_vintage(without(residues(), "mill-coal"))["LE"] == approx(2000 * 15 * 0.101)


@pytest.mark.parametrize(("radius", "applies"), [(19.9, False), (20, True), (200, True), (200.1, False)])
def test_the_region_is_from_20_to_200_km(radius, applies):
    assert ("not-applicable" not in checks_of(residues(region_radius=f"{radius} km"))) is applies


@pytest.mark.parametrize(("coal", "applies"), [(25_200, True), (25_201, False)])
def test_the_plantation_must_give_at_least_half_of_the_energy(coal, applies):
    document = case_document("am0042-03", cofired_coal__FC=series("GJ", {"2021": coal, "2022": 0}))
    assert ("not-applicable" not in checks_of(document)) is applies


def test_electricity_is_held_to_the_energy_of_the_fuel():
    assert "energy-balance" not in checks_of(case_document("am0042-01"))
    assert (
        checks_of(case_document("am0042-01", EG_PJ=series("GWh", {"2010": 400, "2011": 126})))[
            "energy-balance"
        ]
        == "warning"
    )


@pytest.mark.parametrize(("trips", "warns"), [(8000, False), (4000, True)])
def test_trips_are_held_to_the_tonnage(trips, warns):
    document = case_document("am0042-01", trucks__N={"readings": {"2010": trips, "2011": 8400}})
    assert ("trips-tonnage" in checks_of(document)) is warns
    assert step_value(document, "2010/PE_TP,y") == approx(trips * 46 * 1.1e-3)


@pytest.mark.parametrize(("distance", "warns"), [("128 km", False), ("60 km", True)])
def test_transport_by_fuel_is_held_to_a_route_that_is_not_counted(distance, warns):
    trips = {"readings": {"2013": 1000, "2014": 1000}}
    document = with_component(
        residues(),
        "check",
        "transport_route",
        N=trips,
        AVD=distance,
        EF_km="1 kgCO2/km",
        cross_check_only=True,
    )
    assert ("transport-options" in checks_of(document)) is warns
    assert vintages_of(document) == vintages_of(residues())


@pytest.mark.parametrize(("samples", "warns"), [([17.3, 17.4, 17.5], False), ([17.3, 17.5], True)])
def test_a_calorific_value_needs_three_samples_every_six_months(samples, warns):
    ncv = series("GJ/t", dict.fromkeys(["2010-02-01", "2010-08-01", "2011-02-01", "2011-08-01"], samples))
    checks = result_of(case_document("am0042-01", grass__NCV=ncv)).periods[0].checks
    assert (
        any(
            check.code == "frequency" and check.place.key == "NCV" and check.place.component == "grass"
            for check in checks
        )
        is warns
    )


def test_stock_changes_explain_a_difference_from_the_invoices():
    bought = {"tractors__purchased": series("t", {"2010": 410, "2011": 280})}
    stock = {
        "tractors__opening_stock": series("t", {"2010": 20}),
        "tractors__closing_stock": series("t", {"2010": 120}),
    }
    assert "meter-invoice" in checks_of(case_document("am0042-01", **bought))
    assert "meter-invoice" not in checks_of(case_document("am0042-01", **bought, **stock))


@pytest.mark.parametrize(("hydro", "factors"), [(False, 0.4), (True, 0.25)])
def test_the_electricity_tools_default_is_low_for_a_net_generator(hydro, factors):
    document = case_document("am0042-03", EF_grid=None, grid_factor_basis="tool-default", hydro_grid=hydro)
    assert first_vintage(document)["BE"] == approx(1500 * factors)
    assert step_value(document, "2021/PE_EC,y") == approx(900 * factors * 1.03)


def test_a_grid_factor_that_changes_within_the_year_is_weighted_by_each_flow():
    def halves(unit, first, second):
        return series(unit, {"2021-01-01/2021-06-30": first, "2021-07-01/2022-12-31": second})

    flows = {"EG_PJ": halves("MWh", 1000, 549), "EC_PJ": halves("MWh", 0, 5490)}
    document = case_document("am0042-03", EF_grid=halves("tCO2/MWh", 0.5, 1), **flows)
    assert first_vintage(document)["BE"] == approx(500 + 184)
    assert step_value(document, "2021/PE_EC,y") == approx(1840)
