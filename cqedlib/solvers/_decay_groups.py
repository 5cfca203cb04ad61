"""Follows a group of branches that have all begun, and adds them up only where they matter.

A strong signal needs more branches, but it also rules most of them out sooner. Leaving those out
keeps the cost from growing with the photon number.
"""

import numpy as np

from .._checks import Array
from ..theory._branches import Branches

RANGE = 600.0  # exp is slow where it underflows
NEGLIGIBLE = 32.0  # a group that is exp(−32) of the whole changes no state by 1e-13
BLOCK = 1 << 16  # numbers worked on at once
FEWEST_STEPS = 8  # worked on at once


def log_sum(logs: Array) -> Array:
    """ln Σ exp(logs) along the first axis."""
    largest = logs.max(axis=0)
    return largest + np.log(exp_sum(logs - largest))


def exp_sum(logs: Array) -> Array:
    """Σ exp(logs) along the first axis, overwriting them. No term is taken beyond exp(±RANGE)."""
    np.exp(np.clip(logs, -RANGE, RANGE, out=logs), out=logs)
    return np.ones(len(logs)) @ logs


class Group:
    """Branches that enter `steps` with these excesses, counted from their middle c.

    An excess c + x + iy gives the signal d + x p + y q, with d, p and q those of c, 1 and i. So
    over the steps it gains what c gains, plus

        x ⟨r − d, p⟩ + y ⟨r − d, q⟩ − ⟨x p + y q, x p + y q⟩/2,    ⟨a, b⟩ = Σ_m Re(a_m* b_m)/D_m

    The last term is never positive, so the largest |x| and |y| bound the whole group.
    """

    def __init__(self, branches: Branches, variance: Array, steps: slice, excess: Array) -> None:
        unit = branches.gain[steps] * np.append(1, branches.fade[steps][:-1].cumprod())
        signals = branches.seen(np.array([unit, 1j * unit]))
        self._weights = (signals.conj() / variance[steps])[..., None]
        self._overlaps = (self._weights[:, None, :, 0] * signals).real.cumsum(axis=-1)
        places = np.array([excess.real, excess.imag])
        self._middle = (places.max(axis=1) + places.min(axis=1)) / 2
        x, y = offsets = places - self._middle[:, None]
        self._reach = np.abs(offsets).max(axis=1)
        self._terms = np.array([x, y, np.ones_like(x), -(x**2) / 2, -x * y, -(y**2) / 2]).T

    def follow(self, logs: Array, residuals: Array, scale: Array, totals: Array) -> Array:
        """Add Σ exp(ln L − `scale`) to `totals`, and return each ln L after the last step.

        `logs` are the ln L at the start, (branches, shots). The others are (steps, shots).
        """
        fits = (self._weights * residuals).real.cumsum(axis=1)
        expected = (self._middle @ self._overlaps)[..., None]
        gained = np.tensordot(self._middle, fits - expected / 2, 1)
        fits -= expected
        overlaps = self._overlaps[[0, 0, 1], [0, 1, 1], :, None]
        last = logs + gained[-1] + self._terms[:, :2] @ fits[:, -1]
        last += self._terms[:, 3:] @ overlaps[:, -1]

        gained -= scale
        most = gained + np.tensordot(self._reach, np.abs(fits), 1)
        matters = most > -NEGLIGIBLE - log_sum(logs)
        span = max(FEWEST_STEPS, BLOCK // logs.size)
        for steps in (slice(first, first + span) for first in range(0, len(gained), span)):
            if not (shots := np.flatnonzero(matters[steps].any(axis=0))).size:
                continue
            factors = np.empty((6, len(gained[steps]), len(shots)))
            factors[:2], factors[3:] = fits[:, steps].take(shots, axis=-1), overlaps[:, steps]
            factors[2] = gained[steps].take(shots, axis=-1)
            each = self._terms @ factors.reshape(6, -1)
            each.reshape(len(logs), -1, len(shots))[:] += logs.take(shots, axis=-1)[:, None]
            totals[steps, shots] += exp_sum(each).reshape(-1, len(shots))
        return last
