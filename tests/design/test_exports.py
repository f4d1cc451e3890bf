"""The workbooks as LibreOffice recalculates them, and the design document."""

from datetime import date

import openpyxl
import pytest
from django.urls import reverse
from pytest import approx

from cdmportal.cli import main
from monitoring.validation import changes
from monitoring.validation.in_force import live_version
from monitoring.validation.services import record_registration
from projects import services as design
from projects.assessments import services
from projects.assessments.dossier import Dossier
from tests.design.examples import FUEL_SWITCH, PLANTS, POWER_PLANT, assessed, grid_factor
from tests.design.portal import validated_project
from tests.monitoring.factories import project_from
from tests.projects.factories import participant_of
from tests.reports.names import AWKWARD_NAMES
from tests.reports.reading import docx_text, pdf_text
from tests.reports.test_workbook import without_values
from tests.support.tools import libreoffice_convert

pytestmark = pytest.mark.django_db


def fetch(client, route, *arguments, **query):
    response = client.get(reverse(route, args=arguments), query)
    assert response.status_code == 200
    return b"".join(response.streaming_content)


def test_libreoffice_recalculates_npv_irr_the_estimate_and_the_grid_factor(client, tmp_path):
    boiler = validated_project()
    plant = project_from("am0042-01", participant_of(boiler))
    client.force_login(participant_of(boiler))
    services.set_baseline_answers(participant_of(plant), plant, changes=POWER_PLANT)
    snapshot = live_version(boiler).snapshot
    switch = fetch(client, "validation:snapshot-baseline-workbook", snapshot.pk, of="boiler")
    power = fetch(client, "assessments:baseline-workbook", plant.pk)
    (tmp_path / "plants.csv").write_text(PLANTS)
    main(
        [
            "grid-factor",
            str(tmp_path / "plants.csv"),
            "--year",
            "2019",
            "--workbook",
            str(tmp_path / "grid.xlsx"),
        ]
    )
    books = {
        "switch": without_values(switch),
        "power": without_values(power),
        "dearer": without_values(power, {"tariff": 70}),
        "varied": without_values(switch, {"project_fuel_price": 5.2, "variation": 0.25, "discount_rate": 7}),
        "more-hydro": without_values(
            (tmp_path / "grid.xlsx").read_bytes(), {"row-9/EG": 4000, "rule/w_OM/0.5": 0.75}
        ),
        "estimate": without_values(fetch(client, "assessments:estimate-workbook", boiler.pk)),
        "grid": without_values((tmp_path / "grid.xlsx").read_bytes()),
    }
    for name, content in books.items():
        (tmp_path / f"{name}.xlsx").write_bytes(content)
    converted = libreoffice_convert([tmp_path / f"{name}.xlsx" for name in books], "xlsx", tmp_path / "out")
    found = {
        path.stem: [
            row[2]
            for row in openpyxl.load_workbook(path, data_only=True)["Summary"].iter_rows(
                min_row=2, values_only=True
            )
        ]
        for path in converted
    }

    assert found["switch"] == approx(
        [each.value for each in Dossier.of(boiler).subject("boiler").assessment.figures], rel=1e-9
    )
    for name, tariff in (("power", 60), ("dearer", 70)):
        services.set_baseline_answers(participant_of(plant), plant, changes={"tariff": tariff})
        figures = Dossier.of(plant).subject("").assessment.figures
        assert [figure.symbol for figure in figures if figure.unit.text == "%"] == ["IRR_without", "IRR_with"]
        assert sorted(found[name]) == approx(sorted(figure.value for figure in figures), rel=1e-9)
    assert found["estimate"] == approx([7740, 5610, 0, 2130, 2130] * 7)
    assert found["grid"][:3] == approx([6400 / 7000, 0.7, (6400 / 7000 + 0.7) / 2])
    wetter = grid_factor(PLANTS.replace("2500", "4000"), wind_or_solar=True)
    assert found["more-hydro"] == approx([each.value for each in wetter.figures.values()], rel=1e-9)

    # The engine varies only part of each present value. Here the whole analysis is run again for each row.
    changed = {"project_fuel_price": 5.2, "variation": "25 %", "discount_rate": "7 %"}
    table = openpyxl.load_workbook(tmp_path / "out" / "varied.xlsx", data_only=True)["Sensitivity"]
    heading, _, *rows = table.values
    rows = [row for row in rows if row[0].startswith(("As entered", "Fuel price: Switching"))]
    assert [row[1] for row in rows] == [None, -25, 25]
    for row, price in zip(rows, (5.2, 5.2 * 0.75, 5.2 * 1.25), strict=True):
        ranked = assessed("ACM0009", FUEL_SWITCH | changed, project_fuel_price=price).appraisal.ranked
        npvs = {each.alternative.label: each.npv.value for each in ranked}
        assert dict(zip(heading[2:5], row[2:5], strict=True)) == approx(npvs, rel=1e-9)
        assert row[6] == ranked[0].alternative.label
    assert rows[1][6] != rows[2][6]
    even = assessed("ACM0009", FUEL_SWITCH | changed, project_fuel_price=5.2 * (1 + rows[1][8] / 100))
    npvs = {key: each.npv.value for key, each in even.appraisal.cash_flows.items()}
    assert npvs["project"] == approx(npvs["current"], rel=1e-9)


def test_the_document_of_a_validated_design_stays_as_it_was_after_a_change(client):
    project = validated_project()
    user, snapshot = participant_of(project), live_version(project).snapshot
    client.force_login(user)
    changes.start_change(user, project, reason=" ".join(AWKWARD_NAMES), applies_from=date(2016, 1, 1))
    design.set_values(user, project, changes={"EF_NG": "57.4 tCO2/TJ"})
    frozen = docx_text(fetch(client, "validation:snapshot-document", snapshot.pk, "docx"))
    for part in (
        "Burning natural gas",
        "Gas burnt (FF_project)",
        "is additional",
        "14,910",
        "It meets the methodology",
        snapshot.digest,
    ):
        assert part in frozen
    live = docx_text(fetch(client, "validation:document", project.pk, "docx"))
    assert "57.4" in live and "57.4" not in frozen
    assert all(name in live for name in AWKWARD_NAMES)
    assert "Sources and gases within the boundary" in pdf_text(
        fetch(client, "validation:document", project.pk, "pdf")
    )


@pytest.mark.parametrize("case", ["am0042-01", "ams-ii-f-01", "ams-ii-h-01", "ams-iii-c-01"])
def test_each_methodology_has_its_pages_and_document_with_nothing_assessed(client, case):
    project = project_from(case)
    user = participant_of(project)
    client.force_login(user)
    urls = [
        reverse(name, args=[project.pk])
        for name in (
            "assessments:overview",
            "assessments:conclusion",
            "assessments:expected-values",
            "assessments:estimate",
            "validation:overview",
        )
    ]
    urls += [
        reverse("assessments:stage", args=[project.pk, stage])
        for stage in Dossier.of(project).procedure.stages[:-1]
    ]
    version = record_registration(
        user, project, registration="Made up, no. 1", registered_on=date(2010, 1, 1)
    )
    assert {client.get(url).status_code for url in (*urls, version.snapshot.get_absolute_url())} == {200}
    assert "Monitored: " in docx_text(fetch(client, "validation:document", project.pk, "docx"))
