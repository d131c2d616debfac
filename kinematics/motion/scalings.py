"""The textbook time scalings s(t), and the time that each needs to keep a path within its limits."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kinematics.choices import Choice
from kinematics.geometry.arrays import Array

BLENDS = np.geomspace(0.01, 0.5, 24)  # Tried on a curved path, as shares of the duration.
CHECKED = np.linspace(0, 1, 1001)  # Shares of the duration, and of the path, where rates are found.
MARGIN = 1.005  # On the duration of a curved path, for peaks between the checked points.


class Timing(Choice):
    """How ``plan_motion`` goes from rest to rest: the share s of a move done at u = t / T.

    CUBIC is s = 3 u^2 - 2 u^3, and QUINTIC is s = 10 u^3 - 15 u^4 + 6 u^5. TRAPEZOID accelerates
    evenly, coasts and brakes evenly: a linear segment with parabolic blends (LSPB). These three keep
    the joints' speed and acceleration limits. SMOOTH ramps up in half a second, slows only where a
    joint cannot keep up, and keeps the speed limits alone.

    Example:
        >>> list(kin.Timing)
        ['smooth', 'cubic', 'quintic', 'trapezoid']

    Reference:
        Lynch and Park, Modern Robotics, section 9.2.2.
    """

    SMOOTH = "smooth"
    CUBIC = "cubic"
    QUINTIC = "quintic"
    TRAPEZOID = "trapezoid"


@dataclass(frozen=True)
class Scaling:
    timing: Timing
    blend: float = 0.5  # The share of a trapezoid's duration that each ramp takes.

    def at(self, u: Array) -> tuple[Array, Array, Array]:
        """s, ds/du and d2s/du2."""
        if self.timing is Timing.CUBIC:
            return u**2 * (3 - 2 * u), 6 * u * (1 - u), 6 - 12 * u
        if self.timing is Timing.QUINTIC:
            s = u**3 * (10 - 15 * u + 6 * u**2)
            return s, 30 * (u * (1 - u)) ** 2, 60 * u * (1 - u) * (1 - 2 * u)
        rate, push = self.peaks
        rise, fall = np.minimum(u, self.blend), np.maximum(u - 1 + self.blend, 0)
        return (
            push * (rise**2 - fall**2) / 2 + rate * (u - rise),
            push * (rise - fall),
            push * ((u < self.blend) * 1.0 - (fall > 0)),
        )

    @property
    def peaks(self) -> tuple[float, float]:
        """The greatest ds/du and d2s/du2."""
        if self.timing is Timing.CUBIC:
            return 1.5, 6.0
        if self.timing is Timing.QUINTIC:
            return 1.875, 10 / 3**0.5
        return 1 / (1 - self.blend), 1 / (self.blend * (1 - self.blend))


def for_line(
    timing: Timing, change: Array, speeds: Array, accelerations: Array
) -> tuple[Scaling, float]:
    """The quickest scaling of a straight line in joint space, and its seconds."""
    coasting = float((np.abs(change) / speeds).max())  # 1 / (the greatest ds/dt)
    pushing = float((np.abs(change) / accelerations).max())  # 1 / (the greatest d2s/dt2)
    scaling = Scaling(timing, float(np.clip(pushing / (pushing + coasting**2), 1e-9, 0.5)))
    rate, push = scaling.peaks
    return scaling, max(rate * coasting, (push * pushing) ** 0.5)


def for_curve(
    timing: Timing, q: Callable[[Array, int], Array], speeds: Array, accelerations: Array
) -> tuple[Scaling, float]:
    """Likewise for a curve, of which ``q(s, k)`` is the k-th derivative.

    The joints' rates are q' ds/dt, and their accelerations q'' (ds/dt)^2 + q' d2s/dt2.
    """

    def seconds(scaling: Scaling) -> float:
        corners = np.add.outer([scaling.blend, 1 - scaling.blend], [-1e-9, 1e-9]).ravel()
        s, rate, push = scaling.at(np.append(CHECKED, corners))
        slope, rate, push = q(s, 1), rate[:, None], push[:, None]
        coasting = np.abs(slope * rate / speeds).max()
        pushing = np.abs((q(s, 2) * rate**2 + slope * push) / accelerations).max()
        return MARGIN * float(max(coasting, pushing**0.5))

    blends = BLENDS.tolist() if timing is Timing.TRAPEZOID else [0.5]
    scalings = [Scaling(timing, blend) for blend in blends]
    return min(((scaling, seconds(scaling)) for scaling in scalings), key=lambda pair: pair[1])
