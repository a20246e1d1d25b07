"""Logarithms and powers with no branch and no call, so that the processor can take several at once.

In a large network, the C library's `pow` would cost more than all the rest of an iteration. These series
are right to about 15 digits.
"""

from __future__ import annotations

import math
import struct
from collections.abc import Sequence
from typing import Any

from llvmlite import ir

from pipenet.kernels.compiler.vectors import constant, like

_FRACTION_BITS, _BIAS = 52, 1023
_ROOT_OF_HALF = int.from_bytes(struct.pack(">d", math.sqrt(0.5)))
_ONE = _BIAS << _FRACTION_BITS
_WHOLE_NUMBERS = 2.0**_FRACTION_BITS
"""From here on a double counts in ones, so its last bits are a whole number."""
_LARGEST_LOGARITHM = 708.0
_LN2_AHEAD = 0.693147180369123816490
_LN2_BEHIND = 1.90821492927058770002e-10
"""With the last, ln 2 in two parts (Cody and Waite). The first ends in zeros, so multiples are exact."""
_OF_LOG = [2 / (2 * n + 1) for n in range(10)]
_OF_EXP = [1 / math.factorial(n) for n in range(13)]


class _Terms:
    """Writes arithmetic on doubles, or on lanes of them."""

    def __init__(self, builder: Any, example: Any) -> None:
        self.builder, self.real, self.whole = builder, example.type, like(example, ir.IntType(64))

    def number(self, value: Any) -> Any:
        return constant(self.real, value) if isinstance(value, float) else value

    def bits(self, value: int) -> Any:
        return constant(self.whole, value)

    def plus(self, a: Any, b: Any) -> Any:
        return self.builder.fadd(self.number(a), self.number(b))

    def times_plus(self, a: Any, b: Any, c: Any) -> Any:
        product = self.builder.fmul(self.number(a), self.number(b), flags=("contract",))
        return self.builder.fadd(product, self.number(c), flags=("contract",))

    def series(self, x: Any, coefficients: Sequence[Any]) -> Any:
        """In rising powers, by Estrin's scheme: its steps wait less for each other than Horner's."""
        terms = list(coefficients)
        while len(terms) > 1:
            pairs = [self.times_plus(high, x, low) for low, high in zip(terms[::2], terms[1::2])]
            terms, x = pairs + terms[2 * len(pairs) :], self.builder.fmul(x, x)
        return terms[0]


def log(builder: Any, x: Any) -> Any:
    """With x = 2ⁿ·m and m from √½ to √2, it is n·ln 2 + 2·artanh((m − 1)/(m + 1)). Of 0 it is −709."""
    t = _Terms(builder, x)
    shifted = builder.add(builder.bitcast(x, t.whole), t.bits(_ONE - _ROOT_OF_HALF))
    fraction = builder.and_(shifted, t.bits(2**_FRACTION_BITS - 1))
    m = builder.bitcast(builder.add(fraction, t.bits(_ROOT_OF_HALF)), t.real)
    biased = builder.lshr(shifted, t.bits(_FRACTION_BITS))
    counted = builder.or_(biased, builder.bitcast(t.number(_WHOLE_NUMBERS), t.whole))
    n = t.plus(builder.bitcast(counted, t.real), -(_WHOLE_NUMBERS + _BIAS))
    z = builder.fdiv(t.plus(m, -1.0), t.plus(m, 1.0))
    zero_unless_not_finite = builder.fsub(x, x)
    octaves = t.times_plus(n, math.log(2), zero_unless_not_finite)
    return t.times_plus(z, t.series(builder.fmul(z, z), _OF_LOG), octaves)


def power(builder: Any, x: Any, exponent: Any) -> Any:
    return exp(builder, builder.fmul(exponent, log(builder, x)))


def exp(builder: Any, y: Any) -> Any:
    """With y = n·ln 2 + r and r within ±½·ln 2, it is 2ⁿ times Taylor's series in r."""
    t = _Terms(builder, y)
    for sign, limit in ("<", t.number(-_LARGEST_LOGARITHM)), (">", t.number(_LARGEST_LOGARITHM)):
        y = builder.select(builder.fcmp_ordered(sign, y, limit), limit, y)
    counted = t.times_plus(y, 1 / math.log(2), _WHOLE_NUMBERS + _BIAS)
    n = t.plus(counted, -(_WHOLE_NUMBERS + _BIAS))
    r = t.times_plus(n, -_LN2_BEHIND, t.times_plus(n, -_LN2_AHEAD, y))
    two_to_n = builder.shl(builder.bitcast(counted, t.whole), t.bits(_FRACTION_BITS))
    return builder.fmul(builder.bitcast(two_to_n, t.real), t.series(r, _OF_EXP))
