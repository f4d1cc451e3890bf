"""Each slip in a case is refused with its place and its cure, and never with a traceback."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cdmportal.cli import main
from methodologies.casefile import load_case, parse_document
from methodologies.engine.errors import InputError
from methodologies.shipped import shipped_factors
from tests.cases import NAMES, case_document, case_path, first_vintage, result_of

BREWERY = case_path("acm0009-01").read_text()

SLIPS = [
    ("EF_CO2: 0.0774", "EF_C02: 0.0774", ["boiler-1", "EF_C02", "Did you mean EF_CO2?"]),
    ("crediting_period:", "crediting_periode:", ["Did you mean crediting_period?"]),
    ("source: Supplier", "sauce: Supplier", ["NCV_NG", "Did you mean source?"]),
    ("      NCV: 40.4 GJ/t", "      NCV: 40.4 GJ/t\n      NCV: 41 GJ/t", ["line 22", "'NCV' is repeated"]),
    ("2012-11: 455000", "2012-10: 455000", ["line 30", "'2012-10' is repeated"]),
    ("40.4 GJ/t", "40.4 GJ/km", ["boiler-1, NCV", "wrong dimension", "GJ/t"]),
    ("40.4 GJ/t", "40.4", ["boiler-1, NCV", "unit is missing"]),
    ("40.4 GJ/t", "40.4 GJ/ton", ["boiler-1, NCV", "short_ton"]),
    ("40.4 GJ/t", "0 GJ/t", ["boiler-1, NCV", "more than zero"]),
    ("40.4 GJ/t", "40,400 MJ/t", ["boiler-1, NCV", "40,400"]),
    ("0.0774 tCO2/GJ", "0.0211 tC/GJ", ["boiler-1, EF_CO2", "weighs C"]),
    ("eff_project: 88 %", "eff_project: 88.5", ["boiler-2, eff_project", "Write 88.5 % or 0.885"]),
    ("2012-01: 0.78", "2012-01: 78", ["boiler-2, eff_baseline", "reading 2012-01", "78 %"]),
    ("455000", "-455000", ["boiler-1, FF_project", "reading 2012-11", "negative"]),
    ("455000", ".nan", ["boiler-1, FF_project", "reading 2012-11", "not a number"]),
    ("455000", "1e999", ["boiler-1, FF_project", "reading 2012-11", "not a number"]),
    ("455000", "true", ["boiler-1, FF_project", "reading 2012-11", "not a number"]),
    ("455000", "455,000", ["boiler-1, FF_project", "'000' is not an interval"]),
    ("2012-11: 455000", "2012-10-15/2012-11-30: 455000", ["FF_project", "2012-10:", "overlaps"]),
    ("end: 2013-03-31", "end: 2023-03-31", ["periods", "outside the crediting period"]),
    (
        "end: 2013-03-31}",
        "end: 2012-12-30}\n  - {start: 2013-01-01, end: 2013-03-31}",
        ["break", "2012-12-31"],
    ),
    ("end: 2013-03-31}", "end: 2013-01-01}\n  - {start: 2013-01-01, end: 2013-03-31}", ["overlaps"]),
    ("end: 2013-03-31", "end: 2013-02-30", ["periods", "not a date"]),
    ("id: boiler-2", "id: boiler-1", ["'boiler-1' is repeated"]),
    ("kind: element_process", "kind: element-proces", ["Did you mean element_process?"]),
    ("residual-fuel-oil", "residual-oil", ["boiler-1, fuel", "Did you mean residual-fuel-oil?"]),
    ("      boiler_class: old-oil\n", "", ["boiler-1, boiler_class", "missing"]),
    ('"04.0"', '"03.2"', ["no version", "05.0 or 04.0"]),
    ("format: 1", "format: 2", ["format 1"]),
    ("format: 1", "format: 1\ntimezone: Mars/Olympus", ["timezone", "not a time zone"]),
    ("  gas_region", "\tgas_region", ["line 8", "spaces, not tabs"]),
    ("eff_project: 88 %", "eff_project: {file: none.csv, column: x}", ["eff_project", "no file 'none.csv'"]),
]


@pytest.mark.parametrize(("right", "wrong", "named"), SLIPS, ids=[slip[1][:30] for slip in SLIPS])
def test_a_slip_is_named(right, wrong, named, tmp_path, capsys):
    assert right in BREWERY
    (tmp_path / "case.yaml").write_text(BREWERY.replace(right, wrong, 1))
    assert main(["calculate", str(tmp_path / "case.yaml"), "--json"]) == 2
    printed = capsys.readouterr()
    assert printed.out == ""
    assert [part for part in named if part not in printed.err] == []


def test_a_case_with_no_file_reader_cannot_name_a_file():
    document = case_document("acm0009-03", boiler__FF_project={"file": "gas.csv", "column": "Gas"})
    with pytest.raises(InputError, match="cannot name a file"):
        load_case(document, shipped_factors())


def test_a_flow_may_be_a_plain_zero_but_no_other_constant():
    assert first_vintage(case_document("ams-ii-h-02", EC_PJ=0)) == first_vintage(case_document("ams-ii-h-02"))
    with pytest.raises(InputError, match="EC_PJ: A flow needs its dates"):
        result_of(case_document("ams-ii-h-02", EC_PJ="5 MWh"))


def test_nested_aliases_are_refused_before_they_are_expanded():
    levels = [f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 10)}]" for n in range(1, 12)]
    with pytest.raises(InputError, match="Aliases expand"):
        parse_document("\n".join(["a0: &a0 [x]", *levels]).encode())


@pytest.mark.parametrize(
    "data", [b"", b"%PDF-1.7\n\x00\x81\xfe", b"[" * 5000, b'{"a":' * 5000, b"a: 1\n---\nb: 2", b"a: *b"]
)
def test_what_is_no_case_is_refused(data):
    with pytest.raises(InputError):
        parse_document(data)


_SCALARS = st.sampled_from(
    [
        None,
        True,
        0,
        -1,
        1e300,
        10**400,
        1e-320,
        "",
        "x",
        "0 t",
        "5 %",
        "2015",
        "2015-01-01",
        "electricity",
        "1e-300 GJ/t",
    ]
)
_KEYS = st.sampled_from(
    [
        "value",
        "unit",
        "readings",
        "meter",
        "kind",
        "2015",
        "2013",
        "export",
        "estimate",
        "hours",
        "file",
        "pressure",
    ]
)
_JUNK = st.recursive(
    _SCALARS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_KEYS, inner, max_size=3),
    max_leaves=6,
)


@given(st.sampled_from(NAMES), st.data())
def test_any_value_in_any_place_is_calculated_or_refused(name, data):
    document = holder = case_document(name)
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not isinstance(holder[key], dict | list) or not holder[key] or data.draw(st.integers(0, 4)) == 0:
            break
        holder = holder[key]
    holder[key] = data.draw(_JUNK)
    try:
        result = result_of(document)
    except InputError as refusal:
        assert len(str(refusal)) > 15
    else:
        assert all(
            vintage.figures["creditable"] >= 0 for period in result.periods for vintage in period.vintages
        )
