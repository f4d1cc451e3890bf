import pytest

from methodologies.engine.errors import InputError
from methodologies.notation import DecimalMark, read_number, read_numbers, split_quantity


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1 234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1 204,125", 1204.125),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("1.2E+3", 1200),
        ("0,036", 0.036),
        ("35.235", 35.235),
        ("−4", -4),
        (" 0 ", 0),
        ("n/a", None),
        ("No Data", None),
        ("", None),
    ],
)
def test_a_typed_number_is_read(text, number):
    assert read_number(text) == number


@pytest.mark.parametrize("text", ["1,234", "410.000"])
def test_a_number_with_two_meanings_is_questioned(text):
    with pytest.raises(InputError, match="two ways"):
        read_number(text)


@pytest.mark.parametrize("text", ["1,2,3", "1.2.3", "12 34", "abc", "inf", "1e999", "1_000", "٣"])
def test_other_text_is_refused(text):
    with pytest.raises(InputError, match="not a number"):
        read_number(text)


def test_the_column_settles_its_doubtful_cells():
    assert read_numbers(["1.234", "980,5", "-"]) == [1234, 980.5, None]
    assert read_numbers(["1,234", "980.5"]) == [1234, 980.5]
    assert read_numbers(["1,234"], DecimalMark.COMMA) == [1.234]


def test_a_column_that_settles_nothing_questions_only_the_doubtful_cells():
    doubtful, plain = read_numbers(["1.204", "980"])
    assert "1204 or 1.2040" in doubtful.message
    assert plain == 980


def test_a_quantity_is_split_from_its_unit():
    assert split_quantity("1 234,5 GJ/t") == ("1 234,5", "GJ/t")
    assert split_quantity("91%") == ("91", "%")
    assert split_quantity("5 1000 m3") == ("5", "1000 m3")
