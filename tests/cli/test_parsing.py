from fractions import Fraction as F

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from continuation.cli import domains, parsing
from continuation.errors import InputError


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1.37", [F(137, 100)]),
        ("0, 2, 4", [0, 2, 4]),
        ("0 2\t4", [0, 2, 4]),
        ("[0; 2; 4,]", [0, 2, 4]),
        ("7/3", [F(7, 3)]),
        ("7 / 3, .5, 2.", [F(7, 3), F(1, 2), 2]),
        ("1e-1,0.1,1/10", [F(1, 10)]),
        ("0:8:0.5", [F(k, 2) for k in range(17)]),
        ("0 : 0.35 : 0.1, 5", [0, F(1, 10), F(2, 10), F(3, 10), 5]),
        ("−1,\u00a0２", [-1, 2]),
    ],
)
def test_values_are_exact(text, expected):
    assert parsing.values(text, "--at") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Square", [1, 1]),
        (" CUBE ", [1, 1, 1]),
        ("segment", [1]),
        ("2", [2]),
        ("1X1.5", [1, F(3, 2)]),
        ("1×1.5", [1, F(3, 2)]),
        ("1 x 4/3 * 2", [1, F(4, 3), 2]),
        ("pi x 2pi", ["pi", "2pi"]),
        ("PIx2*pi", ["pi", "2*pi"]),
        ("exp(1)xe x sqrt(2)", ["exp(1)", "e", "sqrt(2)"]),
        ("[-1,1]", [(-1, 1)]),
        ("(−1, 1) × [0; π/2] x 3", [(-1, 1), (0, "π/2"), 3]),
        ("(0,sqrt(2))^2", [(0, "sqrt(2)")] * 2),
        ("[-1/2,0.5]³", [(F(-1, 2), F(1, 2))] * 3),
    ],
)
def test_domains(text, expected):
    assert domains.sides(text) == expected


@pytest.mark.parametrize(
    "text",
    ["", "nan", "inf", "two", "2³", "1/0", "1/2/3", "1e999999999", "1" * 200, "0:8", "8:0:1",
     "0:8:0", "0:8:1e-9", "1_0", "0x10"],
)  # fmt: skip
def test_bad_values_name_the_option(text):
    with pytest.raises(InputError, match="--at"):
        parsing.values(text, "--at")


def test_a_decimal_comma_gets_a_hint():
    with pytest.raises(InputError, match="with a point"):
        parsing.interval("0:1,5", "--l")


@settings(derandomize=True, deadline=None)
@given(st.fractions(-(10**6), 10**6, max_denominator=10**12), st.floats(1e-30, 1e30))
def test_printed_numbers_come_back(fraction, real):
    assert parsing.number(str(fraction), "-p") == fraction
    assert float(parsing.number(repr(real), "-p")) == real


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text("0123456789.eE+-/:, x()²", max_size=12))
def test_any_text_is_numbers_or_an_input_error(text):
    try:
        found = parsing.values(text, "--at")
    except InputError:
        return
    assert 0 < len(found) <= parsing.MAX_VALUES
    assert all(isinstance(value, F) for value in found)
