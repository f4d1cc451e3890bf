import pytest

from methodologies.engine.errors import Place
from projects import audit, services
from projects.places import place_url, step_url
from tests.cases import case_document
from tests.projects.factories import make_component
from tests.projects.pages import Page

EVIDENCE = [{"name": "lab.pdf", "sha256": "a" * 64}]


def values_page(client, project):
    return Page(client, step_url(project, "values"))


def boiler_page(client, project):
    return Page(client, place_url(project, Place("boiler-1")))


def stored(row):
    row.refresh_from_db()
    return row.values


def test_only_what_earlier_answers_call_for_is_asked(client, project):
    boiler = make_component(project)
    page = boiler_page(client, project)
    assert not {"NCV", "mining", "boiler_class", "eff_baseline"} & set(page.asked)
    page.answer({"fuel.value": "anthracite", "efficiency_option.value": "E"})
    assert {"NCV", "mining", "boiler_class"} <= set(page.asked) and "eff_baseline" not in page.asked
    assert "New coal-fired boiler" in page.text and "oil-fired" not in page.text
    assert "Default 94.6 t CO₂/TJ · 2006 IPCC Guidelines" in page.text
    assert stored(boiler) == {}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ({"value": "36,4"}, "36.4 MJ/Nm3"),
        ({"value": "8.600,5", "unit": "kcal/Sm3"}, "8600.5 kcal/Sm3"),
        ({"value": "10.1 kWh/Nm3"}, "10.1 kWh/Nm3"),
        ({"value": "36; 36,5"}, {"value": [36, 36.5], "unit": "MJ/Nm3"}),
        ({"mode": "measured", "value": "36"}, {"readings": {}, "unit": "MJ/Nm3"}),
        (
            {"value": "36", "source": "Bill 7", "data_source": "invoice"},
            {"value": "36 MJ/Nm3", "source": "Bill 7", "data_source": "invoice"},
        ),
        (
            {"value": "40", "net_to_gross": "90 %"},
            {"value": "40 MJ/Nm3", "basis": "gross", "net_to_gross": "90 %"},
        ),
    ],
)
def test_what_is_typed_is_stored_as_a_case_file_has_it_and_reads_back(client, project, typed, expected):
    values_page(client, project).save({f"NCV_NG.{name}": text for name, text in typed.items()})
    assert stored(project) == {"NCV_NG": expected}
    values_page(client, project).save({"NCV_NG.source": "Changed"})
    full = expected if isinstance(expected, dict) else {"value": expected}
    assert stored(project) == {"NCV_NG": full | {"source": "Changed"}}


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("8,600", "two ways"),
        ("36 37", "semicolons"),
        ("-36", "negative"),
        ("36 km", "wrong dimension"),
        ("n/a", "not a number"),
        ("1e999", "not a number"),
        ("36 @ 5", "Only an efficiency"),
        ("36\0", "unit"),
    ],
)
def test_a_slip_is_named_at_its_field_and_nothing_is_lost(client, project, text, advice):
    page = values_page(client, project).send({"NCV_NG.value": text, "EF_NG.value": "56.1"})
    (error,) = page.errors
    assert advice in error
    assert page.inputs["EF_NG.value"] == ["56.1"]
    assert stored(project) == {}
    page.save({"NCV_NG.value": "36"})
    assert stored(project) == {"NCV_NG": "36 MJ/Nm3", "EF_NG": "56.1 tCO2/TJ"}


def test_zero_is_a_value_and_an_emptied_field_returns_to_its_default(client, project):
    values_page(client, project).save({"lng_share.value": "0"})
    assert stored(project) == {"lng_share": "0 %"}
    values_page(client, project).save({"lng_share.value": ""})
    assert stored(project) == {}


def test_efficiency_at_several_loads(client, project):
    boiler = make_component(project)
    boiler_page(client, project).save({"eff_project.value": "88,5 @ 300; 91 @ 500 h"})
    loads = [{"value": 88.5, "hours": 300}, {"value": 91, "hours": 500}]
    assert stored(boiler) == {"eff_project": {"value": loads, "unit": "%"}}
    assert boiler_page(client, project).inputs["eff_project.value"] == ["88.5 @ 300; 91 @ 500"]


def test_a_changed_answer_drops_the_values_that_it_makes_idle(client, project):
    boiler = make_component(project, fuel="anthracite", efficiency_option="B", eff_baseline="80 %")
    page = boiler_page(client, project).answer({"efficiency_option.value": "C"})
    months = [f"2014-0{month}" for month in range(1, 7)]
    page.save({"eff_baseline.month": months, "eff_baseline.value": ["78"] * 6})
    assert stored(boiler)["eff_baseline"] == {"readings": dict.fromkeys(months, 78), "unit": "%"}
    boiler_page(client, project).save({"efficiency_option.value": "A"})
    assert stored(boiler) == {"fuel": "anthracite", "efficiency_option": "A"}


def test_records_are_added_changed_and_removed(client, project):
    history = [{"fuel": "anthracite", "energy": "410 TJ"}, {"fuel": "lignite", "energy": "9 TJ"}]
    boiler = make_component(project, fuel_history={"value": history, "source": "Ledger"})
    page = boiler_page(client, project).send({"fuel_history.2.fuel.value": "gas-diesel-oil"})
    assert "energy is missing" in page.errors[0]
    page.save(
        {
            "fuel_history.0.remove": "on",
            "fuel_history.1.energy.value": "10",
            "fuel_history.2.energy.value": "3",
        }
    )
    rows = [{"fuel": "lignite", "energy": "10 TJ"}, {"fuel": "gas-diesel-oil", "energy": "3 TJ"}]
    assert stored(boiler) == {"fuel_history": {"value": rows, "source": "Ledger"}}


def test_imported_forms_survive_an_edit(client, project, participant):
    estimate = {"value": {"estimate": "56 tCO2/TJ", "reason": "Lab closed"}}
    calculated = {"value": "36 MJ/Nm3", "evidence": EVIDENCE, "ref": "calculation-1"}
    services.set_values(participant, project, changes={"EF_NG": estimate, "NCV_NG": calculated})

    values_page(client, project).save({"NCV_NG.source": "Bill"})
    assert stored(project) == {"EF_NG": estimate, "NCV_NG": calculated | {"source": "Bill"}}

    values_page(client, project).save({"NCV_NG.value": "37", "EF_NG.replace": "on", "EF_NG.value": "57"})
    assert stored(project) == {
        "EF_NG": "57 tCO2/TJ",
        "NCV_NG": {"value": "37 MJ/Nm3", "evidence": EVIDENCE, "source": "Bill"},
    }


def test_two_people_never_overwrite_each_other_unseen(client, project):
    first, second, third = (values_page(client, project) for _ in range(3))
    first.save({"NCV_NG.value": "36"})
    second.save({"EF_NG.value": "56"})
    assert stored(project) == {"NCV_NG": "36 MJ/Nm3", "EF_NG": "56 tCO2/TJ"}

    refused = third.answer({"NCV_NG.value": "38"}).send()
    assert refused.errors == ["Someone else has just changed this to 36 MJ/Nm³. Save again to replace that."]
    assert stored(project)["NCV_NG"] == "36 MJ/Nm3"
    refused.save()
    assert stored(project) == {"NCV_NG": "38 MJ/Nm3", "EF_NG": "56 tCO2/TJ"}


def test_evidence_is_kept_with_its_answer(client, project):
    page = Page(client, step_url(project, "applicability")).send({"applies-heat_only.source": "Site visit"})
    assert "Answer yes or no" in page.errors[0]
    page.save({"applies-heat_only.value": "no"})
    project.refresh_from_db()
    assert project.applicability == {"heat_only": {"answer": False, "source": "Site visit"}}
    assert "ACM0009 does not apply" in Page(client, step_url(project, "review")).text


def test_a_save_that_changes_nothing_is_not_logged(client, project):
    make_component(
        project, fuel="Anthracite", NCV={"value": 26.70, "unit": "GJ/t", "source": "Line 1\nLine 2"}
    )
    page = boiler_page(client, project)
    page.save({"NCV.source": "Line 1Line 2"})
    for step in ("basics", "applicability", "values"):
        Page(client, step_url(project, step)).save()
    assert audit.entries_of(project).count() == 1


def test_a_name_takes_no_source(client, project):
    boiler = make_component(project)
    boiler_page(client, project).save({"about.name.value": "Kiln", "about.name.source": "Sign"})
    boiler.refresh_from_db()
    assert boiler.name == "Kiln"


@pytest.mark.parametrize(
    "name", ["acm0009-02", "acm0009-04", "am0042-02", "ams-ii-f-02", "ams-ii-h-03", "ams-iii-c-01"]
)
def test_a_worked_case_passes_through_every_form_unchanged(client, participant, name):
    case = case_document(name)
    project = services.create_project(
        participant,
        **{
            key: case[key]
            for key in ("name", "methodology", "version", "values", "components")
            if key in case
        },
        **{f"crediting_{end}": day for end, day in case["crediting_period"].items()},
    )
    for place in [Place(component["id"]) for component in case["components"]]:
        Page(client, place_url(project, place)).save()
    for step in ("applicability", "values"):
        Page(client, step_url(project, step)).save()
    assert audit.entries_of(project).count() == 1
    assert not Page(client, step_url(project, "review")).tree.find_class("value-missing")


def test_how_a_flow_is_read_outlasts_its_unit(client, project):
    boiler = make_component(project, FF_project={"readings": {}, "unit": "Nm3", "kind": "event"})
    boiler_page(client, project).save({"FF_project.unit": ""})
    assert stored(boiler) == {"FF_project": {"readings": {}, "kind": "event"}}
