"""The safe bounds against exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest

from coverpack import _core

PRICES = [0, 1, 0.1, 1 / 3, 1 + 2**-52, 1 - 2**-53, 2**-53, 2**53 - 1, 2**53, 1e15 + 0.125, 1e200, 5e-324]
QUANTITIES = [0, 1, 3, 10**6 + 1, 2**26 + 1, 10**15 - 1, 2**53 - 1, 2**53]


def awkward(rng, count):
    """Prices and whole quantities of all sizes, whose products may cancel to the last digit."""
    prices = rng.choice(PRICES, count) if rng.random() < 0.5 else np.exp(rng.normal(0, 12, count))
    prices, quantities = prices * rng.choice([-1, 1], count), rng.choice(QUANTITIES, count).astype(float)
    if rng.random() < 0.5:
        prices, quantities = np.append(prices, -np.nextafter(prices, 1)), np.tile(quantities, 2)
    return prices, quantities


def assert_encloses(prices, quantities):
    terms = [Fraction(price) * int(quantity) for price, quantity in zip(prices, quantities, strict=True)]
    true, size = sum(terms), sum(map(abs, terms))
    plain_low, plain_high, running_low, running_high, precise, room = _core.enclose_dot(prices, quantities)
    for low, high in ((plain_low, plain_high), (running_low, running_high)):
        assert low <= true <= high
        assert Fraction(high) - Fraction(low) <= size * (len(terms) + 3) / 2**50
    assert precise <= true
    assert room >= -true
    assert true - Fraction(precise) <= abs(true) / 2**51 + size * len(terms) ** 2 / 2**100


def test_sums_of_products_are_enclosed_and_closely():
    rng = np.random.default_rng(0)
    for count in [1, 2, 3, 5, 40] * 60:
        assert_encloses(*awkward(rng, count))


@pytest.mark.parametrize("term", [2**-53, -(2**-54), 2**-53 + 2**-80, 0.1])
def test_every_addition_rounds_the_same_way(term):
    assert_encloses(np.array([1] + [term] * 2000), np.ones(2001))


def test_a_precise_sum_of_whole_numbers_loses_nothing():
    assert _core.enclose_dot(np.array([3.0, -(2.0**50), 2.0**50]), np.array([7.0, 2, 2]))[4] == 21


def test_a_sum_of_two_rounded_products_is_enclosed():
    rng = np.random.default_rng(1)
    for _ in range(600):
        prices, quantities = (values[[0, -1]] for values in awkward(rng, 1 + rng.integers(2)))
        a, b = prices * quantities
        low, high, below, above = _core.enclose_sum(a, b)
        assert low <= sum(Fraction(p) * int(q) for p, q in zip(prices, quantities, strict=True)) <= high
        assert below < Fraction(a) + Fraction(b) < above


@pytest.mark.parametrize("end", [math.inf, -math.inf])
def test_infinity_stays(end):
    assert _core.enclose_sum(end, 1) == (end,) * 4
    assert _core.enclose_dot(np.array([1, end, 2]), np.ones(3)) == (end,) * 5 + (-end,)


@pytest.mark.parametrize("amount", [2**53 + 1, -(2**53) - 1, 10**30 + 7, 1 - 2**110])
def test_products_with_amounts_that_no_double_holds(amount):
    for price in (1, -1, 0.1, -1 / 3, 1 + 2**-52):
        true = Fraction(price) * amount
        assert true - abs(true) / 2**51 <= _core.lower_product(price, amount) <= true


@pytest.mark.parametrize("step", [1, 3, 10**9 + 7])
def test_rounding_up_reaches_the_next_multiple_and_never_passes_it(step):
    for size in (0, 5e-324, 0.5, 3, 3 + 2**-51, 2**52 - 0.5, 2**52, 2**53 + 2, 1e30):
        for bound in (size, -size):
            multiple = math.ceil(Fraction(bound) / step) * step
            assert _core.round_up(bound, step) == (multiple if size < 2**52 else bound)
