import runpy

import pytest
from django.core.exceptions import ImproperlyConfigured

from tests.support.tools import ROOT


@pytest.fixture
def settings_from(monkeypatch, tmp_path):
    def read(**environment):
        for name, value in {"CDMPORTAL_DATA": str(tmp_path), **environment}.items():
            monkeypatch.setenv(name, value)
        parts = (
            ROOT / "cdmportal/settings" / f"{part}.py" for part in ("application", "security", "services")
        )
        return {name: value for part in parts for name, value in runpy.run_path(str(part)).items()}

    return read


def test_each_site_makes_its_own_key_and_keeps_it_private(settings_from, tmp_path):
    first = settings_from()
    assert first["DEBUG"] is False
    assert len(first["SECRET_KEY"]) >= 50
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0
    assert settings_from()["SECRET_KEY"] == first["SECRET_KEY"]
    assert settings_from(CDMPORTAL_DATA=str(tmp_path / "other"))["SECRET_KEY"] != first["SECRET_KEY"]


def test_a_mail_server_is_named_by_its_url(settings_from):
    found = settings_from(EMAIL_URL="smtp+tls://portal:p%40ss@mail.example.org:587")
    names = ("CONFIGURED", "HOST", "PORT", "HOST_PASSWORD", "USE_TLS")
    assert [found[f"EMAIL_{name}"] for name in names] == [True, "mail.example.org", 587, "p@ss", True]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("CDMPORTAL_URL", "cdm.example.org"),
        ("CDMPORTAL_URL", "https://example.org/cdm"),
        ("DATABASE_URL", "mysql://example.org/cdm"),
        ("REDIS_URL", "example.org:6379"),
        ("EMAIL_URL", "mail.example.org"),
        ("CDMPORTAL_PROXIES", "two"),
        ("CDMPORTAL_JOB_LEASE", "0"),
        ("CDMPORTAL_LOG_FORMAT", "xml"),
        ("CDMPORTAL_DEBUG", "perhaps"),
    ],
)
def test_a_bad_variable_is_named(settings_from, name, value):
    with pytest.raises(ImproperlyConfigured, match=name):
        settings_from(**{name: value})
