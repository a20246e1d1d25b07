"""Wall friction in full pipes.

Each turbulent law returns the Darcy factor f and n = d ln f / d ln Re.
"""

from __future__ import annotations

import math

from pipenet.kernels.registry import kernel
from pipenet.kernels.structs import struct
from pipenet.kernels.values import Value, log, maximum, minimum, power, where
from pipenet.physics.arrays import Floats
from pipenet.physics.losses import LossForm

FRICTION_LAWS = ("colebrook", "swamee_jain", "haaland", "churchill")
_COLEBROOK, _SWAMEE_JAIN, _HAALAND, _CHURCHILL = range(4)
_SHARP_WIDTH = 1e-6
"""The share of Re over which a sharp switch is spread, so that a head inside the jump has a flow."""
_LN10 = math.log(10)


@kernel
def colebrook(reynolds: Value, roughness: Value) -> tuple[Value, Value]:
    """1/√f = −2·log₁₀(ε/3.7D + 2.51/(Re·√f)), solved to round-off. Colebrook (1939); Re ≥ 4000.

    With y = ln 10/(2√f) it reads y + ln(a + y) = b, which two of Halley's steps settle.

    >>> round(float(colebrook(1e5, 1e-4)[0]), 6)
    0.018514
    """
    scaled = reynolds * (_LN10 / 5.02)
    a, b = scaled * roughness / 3.7, log(scaled)
    y = _halley(a, b, _halley(a, b, b - log(a + b - 1.8)))
    return (_LN10 / 2) ** 2 / (y * y), -2 / (1 + a + y)


@kernel
def _halley(a: Value, b: Value, y: Value) -> Value:
    inner = a + y
    error = (y + log(inner) - b) / (1 + inner)
    return y - error * inner / (1 + error / (2 + 2 * inner))


@kernel
def swamee_jain(reynolds: Value, roughness: Value) -> tuple[Value, Value]:
    """1/√f = −2·log₁₀(ε/3.7D + 5.74/Re^0.9). Swamee and Jain (1976); 5000 ≤ Re ≤ 1e8."""
    return _logarithmic(2.0, roughness / 3.7, 5.74 * power(reynolds, -0.9), 0.9)


@kernel
def haaland(reynolds: Value, roughness: Value) -> tuple[Value, Value]:
    """1/√f = −1.8·log₁₀((ε/3.7D)^1.11 + 6.9/Re). Haaland (1983); 4000 ≤ Re ≤ 1e8."""
    return _logarithmic(1.8, power(roughness / 3.7, 1.11), 6.9 / reynolds, 1.0)


@kernel
def _logarithmic(scale: float, rough: Value, smooth: Value, fall: float) -> tuple[Value, Value]:
    total = rough + smooth
    logarithm = log(total)
    return (_LN10 / scale) ** 2 / (logarithm * logarithm), 2 * fall * smooth / (total * logarithm)


@kernel
def churchill(reynolds: Value, roughness: Value, laminar_constant: Value) -> tuple[Value, Value]:
    """f = 8·[(8/Re)¹² + (A + B)^−1.5]^(1/12) at every Re. Churchill (1977). Returns as `DarcyLoss.factor`.

    A = [2.457·ln(1/((7/Re)^0.9 + 0.27·ε/D))]¹⁶ and B = (37530/Re)¹⁶.
    """
    reynolds = minimum(maximum(reynolds, 50.0), 1e20)  # below 50 the turbulent term is lost in round-off
    smooth = power(7 / reynolds, 0.9)
    logarithm = log(smooth + 0.27 * roughness)
    a, b = power(abs(2.457 * logarithm), 16), power(37530 / reynolds, 16)
    growth = -16 * (a * 0.9 * smooth / ((smooth + 0.27 * roughness) * logarithm) + b) / (a + b)
    laminar, turbulent = power(laminar_constant / 8, 12), power(reynolds, 12) * power(a + b, -1.5)
    f_re = 8 * power(laminar + turbulent, 1 / 12)
    return f_re, f_re * (1 + (1 - growth / 8) * turbulent / (laminar + turbulent))


@kernel
def _turbulent(law: int, reynolds: Value, roughness: Value) -> tuple[Value, Value]:
    if law == _COLEBROOK:
        return colebrook(reynolds, roughness)
    if law == _SWAMEE_JAIN:
        return swamee_jain(reynolds, roughness)
    return haaland(reynolds, roughness)


@struct
class DarcyLoss(LossForm):
    """h = scale·f·Re·q. f is C/Re up to `low`, the law's from `high`, and a cubic that meets both between."""

    law: int
    low: float
    high: float
    is_sharp: bool
    scale: Floats
    reynolds_per_flow: Floats
    roughness: Floats
    laminar_constant: Floats

    @kernel
    def at(self, k: Value, flow: Value) -> tuple[Value, Value]:
        f_re, slope = self.factor(k, self.reynolds_per_flow[k] * abs(flow))
        return self.scale[k] * f_re * flow, self.scale[k] * slope

    @kernel
    def factor(self, k: Value, reynolds: Value) -> tuple[Value, Value]:
        """f·Re and d(f·Re²)/dRe. Unlike f, both stay finite at rest."""
        laminar, low, high = self.laminar_constant[k], self.low, self.high
        if self.law == _CHURCHILL:
            return churchill(reynolds, self.roughness[k], laminar)
        f, n = _turbulent(self.law, maximum(reynolds, high), self.roughness[k])

        # Under `high`, f and n are those at the end of the cubic, in x from 0 to 1.
        width, per_width = high - low, 1 / (high - low)
        x, f0 = (reynolds - low) * per_width, laminar * (1 / low)
        slope0, slope1 = -f0 * (width / low), f * n * (width / high)
        c2, c3 = 3 * (f - f0) - 2 * slope0 - slope1, 2 * (f0 - f) + slope0 + slope1
        joined = (f0 + x * (slope0 + x * (c2 + x * c3))) * reynolds
        joined_slope = 2 * joined + (slope0 + x * (2 * c2 + 3 * x * c3)) * reynolds * reynolds * per_width

        is_laminar, is_turbulent = reynolds <= low, reynolds >= high
        return (
            where(is_turbulent, f * reynolds, where(is_laminar, laminar, joined)),
            where(is_turbulent, f * reynolds * (2 + n), where(is_laminar, laminar, joined_slope)),
        )

    @kernel
    def restrained(self, k: int, before: Value, after: Value) -> Value:
        """A step that would leap a sharp rise in friction ends on it, or Newton could hop across for ever."""
        jump = (self.low + self.high) / 2 / self.reynolds_per_flow[k]
        half_width = (self.high - self.low) / 2 / self.reynolds_per_flow[k]
        past_before, past_after = abs(before) - jump, abs(after) - jump
        leaps = (past_before * past_after < 0) & (minimum(abs(past_before), abs(past_after)) > half_width)
        is_forward = where(past_before > 0, before, after) > 0
        return where(leaps, where(is_forward, jump, -jump), after)


def darcy_loss(law: str, low: float, high: float, **columns: Floats) -> DarcyLoss:
    """`low` and `high` are Reynolds numbers, and `columns` the arrays of `DarcyLoss`."""
    loss = DarcyLoss.of(len(columns["roughness"]), **columns)
    loss.law, loss.low, loss.high = FRICTION_LAWS.index(law), low, max(high, low * (1 + _SHARP_WIDTH))
    loss.is_sharp = high <= 1.1 * low and law != "churchill"
    return loss


def hazen_williams_resistance(length: Floats, diameter: Floats, c: Floats) -> Floats:
    """r in h = r·q^1.852: 10.67·L/(C^1.852·D^4.8704). For water near room temperature."""
    return 10.67 * length / (c**1.852 * diameter**4.8704)


def manning_resistance(length: Floats, area: Floats, hydraulic_diameter: Floats, n: Floats) -> Floats:
    """r in h = r·q²: L·n²/(A²·R^(4/3)), where the hydraulic radius R is a quarter of the diameter."""
    return length * (n / area) ** 2 / (hydraulic_diameter / 4) ** (4 / 3)
