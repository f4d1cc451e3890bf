"""What holds for every operation: how bodies are read, and how refusals and lists look."""

import pytest

from tests.api.calling import Caller
from tests.projects.factories import make_project, make_user


@pytest.fixture
def user(db):
    return make_user()


@pytest.mark.parametrize(
    ("body", "told"),
    [
        ("{", "not JSON"),
        ('{"name": "a", "name": "b"}', "'name' is repeated"),
        ('{"values": {"NCV_NG": NaN}}', "NaN"),
        ('{"values": {"NCV_NG": 1e999}}', "infinite"),
        ('{"values": {"a\\u0000": 1}}', "not text"),
        ('{"name": "\\ud800"}', "not text"),
        ("[" * 30 + "]" * 30, "nested"),
        ("[" * 100_000, "not JSON"),
        ("[]", "Expected a dictionary"),
        ('{"nmae": "a"}', "Did you mean name?"),
        ('{"crediting_period": {"end": "9999-12-31"}}', "crediting_period.end: Give a year from 1900"),
        ('{"crediting_period": {"start": "2020-01-01", "end": "2019-01-01"}}', "crediting_period: It ends"),
        ('{"values": {"NCV_NGG": "36 MJ/Nm3"}}', "Did you mean NCV_NG?"),
        ('{"values": {"NCV_NG": {"readings": {"2015": "36 MJ/Nm3"}}}}', "send them to readings/"),
        ('{"values": {"NCV_NG": "36 km"}}', "values, NCV_NG"),
    ],
    ids=lambda text: text[:25],
)
def test_a_bad_body_is_refused_with_its_cause(user, body, told):
    assert told in Caller(user)("PATCH", f"projects/{make_project(user).pk}/", body, status=400)["message"]


def test_every_refusal_has_the_one_shape(user, settings, monkeypatch):
    api = Caller(user)
    assert api("GET", "projcts/", status=404)["code"] == "not-found"
    assert api("PUT", "projects/", {}, status=405)["code"] == "method-not-allowed"
    api("POST", "projects/", "name=a", content_type="text/plain", status=415)
    places = [fault["place"] for fault in api("POST", "projects/", {"name": ""}, status=400)["details"]]
    assert places == ["name", "methodology", "crediting_period"]
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 100
    assert api("POST", "calculate/", {"name": "a" * 100}, status=413)["code"] == "too-large"
    monkeypatch.setattr("cdmportal.api.resources.methodologies.all_methodologies", lambda: 1 / 0)
    assert api("GET", "methodologies/", status=500)["code"] == "server-error"


def test_lists_come_in_pages_are_filtered_and_take_a_fixed_number_of_queries(user, django_assert_num_queries):
    for name in ("Kiln", "Boiler 1", "Boiler 2", "Boiler 3"):
        make_project(user, name=name)
    api = Caller(user)
    first = api("GET", "projects/?search=boiler&page_size=2")
    assert (first["count"], [each["name"] for each in first["results"]]) == (3, ["Boiler 1", "Boiler 2"])
    assert [each["name"] for each in api.list(first["next"].partition("/v1/")[2])] == ["Boiler 3"]
    assert api.list("projects/?role=observer") == []
    assert "Did you mean search?" in api("GET", "projects/?serach=boiler", status=400)["message"]
    with django_assert_num_queries(3):
        api("GET", "projects/")
