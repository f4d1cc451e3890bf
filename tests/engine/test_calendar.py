from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from methodologies.engine.calendar import Span, interval_key, parse_interval
from methodologies.engine.errors import InputError

BERLIN = ZoneInfo("Europe/Berlin")


@pytest.mark.parametrize(
    ("key", "hours"),
    [
        ("2024", 8784),
        ("2024-03", 743),
        ("2024-10-27", 25),
        ("2024-01-31T13", 1),
        ("2024-01-15/2024-02-14", 744),
    ],
)
def test_a_key_is_its_interval_on_the_sites_clocks(key, hours):
    span = parse_interval(key, BERLIN)
    assert span.seconds == hours * 3600
    assert interval_key(span, BERLIN) == key


@pytest.mark.parametrize("key", ["2015-13", "2015-02-30", "15-01", "2015-02/2015-01", "2024-03-31T02", "000"])
def test_impossible_keys_are_refused(key):
    with pytest.raises(InputError, match=key):
        parse_interval(key, BERLIN)


@given(
    st.integers(-200, 200), st.sampled_from([0, 900, 3600, 86400]), st.sampled_from([1711846800, 1729990800])
)
def test_any_span_around_a_clock_change_reads_back(quarters, seconds, change):
    span = Span(change + quarters * 900, change + quarters * 900 + seconds)
    assert parse_interval(interval_key(span, BERLIN), BERLIN) == span
