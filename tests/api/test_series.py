import pytest

from tests.api.calling import GAS, send

HOURS = {f"2013-04-01T{hour:02}": 500 + hour for hour in range(24) if hour not in (5, 6)}


@pytest.fixture
def gas(api, here):
    send(api, here, HOURS)
    return here + f"series/{GAS}/"


def correct(api, gas, interval, value, status=None, **more):
    body = {"interval": interval, "value": value, "unit": "Nm3", **more}
    return api("PUT", gas + "reading/", body, status=status)


def test_a_hole_in_a_log_takes_an_estimate_singly_and_real_readings_in_bulk(api, here, gas):
    (hole,) = api("GET", gas + "?interval=2013-04-01")["holes"]
    assert correct(api, gas, hole, 1010, status=400, reason="A guess")["code"] == "estimate-needed"
    correct(api, gas, "2013-04-01T05", {"estimate": 504, "reason": ""}, status=400)
    correct(api, gas, "2013-04-01T05", {"estimate": 504, "reason": "As the hour before"})
    assert send(api, here, {"2013-04-01T06": 506})["written"] == 1
    day = api("GET", gas + "?interval=2013-04-01")
    assert (day["holes"], day["estimate_count"], day["summary"].split()[0]) == ([], 1, "12,275")


def test_a_correction_needs_a_reason_overwrites_nobody_unseen_and_leaves_a_history(api, gas):
    hour, seen = "2013-04-01T03", {"value": 503, "unit": "Nm3"}
    assert correct(api, gas, hour, 1.234, status=400)["code"] == "reason-needed"
    assert "overlaps" in correct(api, gas, "2013-04-01", 9, status=400, reason="A slip")["message"]
    assert correct(api, gas, hour, 1.234, reason="A slip", expected=seen)["replaced"] == 1
    assert correct(api, gas, hour, 1.234, reason="A slip", expected=seen)["written"] == 0
    assert "now 1.234 Nm3" in correct(api, gas, hour, 7, status=409, reason="Mine", expected=seen)["message"]
    correct(api, gas, hour, None, reason="The meter was off")

    history = api.list(gas + f"history/?interval={hour}")
    assert [(each["reason"], [reading["value"] for reading in each["after"]]) for each in history] == [
        ("The meter was off", []),
        ("A slip", [1.234]),
        ("", [503]),
    ]
    assert history[1]["before"] == history[2]["after"]
    assert history[1]["origin"].startswith("Sent through the API")


def test_a_sample_replaces_a_figure(api, here):
    path, body = (
        here + "series/project/NCV_NG/",
        {"interval": "2013-01", "unit": "MJ/Nm3", "reason": "Retested"},
    )
    api("PUT", path + "reading/", body | {"value": [36.125, 35.875]})
    assert api.list(here + "readings/?series=project/NCV_NG&interval=2013-01")[0]["value"] == [36.125, 35.875]


def test_a_series_tells_its_extent_and_its_outliers(api, here, gas):
    (series,) = (each for each in api.list(here + "series/") if each["id"] == GAS)
    assert (series["count"], series["days"]) == (6 + 22, {"start": "2012-10-01", "end": "2013-04-01"})
    correct(api, gas, "2013-04-01T12", 512_000, reason="Typed wrongly")
    assert "2013-04-01T12" in [each["interval"] for each in api("GET", gas)["outliers"]]
    assert f"Did you mean {GAS}" in api("GET", here + "series/boiler-1/FF_projet/", status=404)["message"]


def test_settings_change_unless_the_stored_readings_contradict_them(api, here, gas):
    path = gas + "settings/"
    old = api("GET", path)["settings"]
    assert (
        "stored for intervals"
        in api("PUT", path, {"settings": old | {"kind": "event"}}, status=409)["message"]
    )
    # Events have no holes, so this would be a way round the estimate.
    api(
        "PATCH",
        here + "components/boiler-1/",
        {"values": {"FF_project": old | {"kind": "event"}}},
        status=409,
    )
    api("PATCH", here, {"values": {"NCV_NG": {"readings": {}, "unit": "MJ/Nm3", "source": "Laboratory"}}})
    api("PUT", path, {"settings": old | {"readings": {"2014-01": 5}}}, status=400)
    api("PUT", path, {"settings": {"value": "5 Nm3"}}, status=400)
    assert api("PUT", path, {"settings": old | {"source": "Invoices"}})["settings"]["source"] == "Invoices"
    api("PUT", path, {"settings": old | {"source": "A meter"}, "expected": old}, status=409)


def test_one_of_two_events_at_the_same_moment_is_corrected_alone(api, here):
    design = {"fuel": "residual-fuel-oil", "FF_project": {"unit": "Nm3", "kind": "event", "readings": {}}}
    api("POST", here + "components/", {"id": "kiln", "kind": "element_process", "values": design})
    twins = [{"2013-04-01T09:30": 10}, {"2013-04-01T09:30": 20}]
    api("POST", here + "readings/", {"series": [{"id": "kiln/FF_project", "unit": "Nm3", "readings": twins}]})
    listed = here + "readings/?series=kiln/FF_project"
    moment = api.list(listed)[1]["interval"]
    correct(api, here + "series/kiln/FF_project/", moment, 25, event=1, reason="A slip")
    assert [each["value"] for each in api.list(listed)] == [10, 25]
