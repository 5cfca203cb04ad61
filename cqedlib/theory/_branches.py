"""The signal of a qubit that decays at a given moment.

A decay at s leaves the field at α_1(s), and from then on it obeys level 0's equation. That
equation is linear, so the field's excess over α_0 rings down freely:

    α_s(t) − α_0(t) = [α_1(s) − α_0(s)] exp(−∫_s^t λ_0 dt')

Once its own step is over, a branch is therefore one complex number.
"""

from dataclasses import dataclass, replace

import numpy as np

from .._checks import Array
from ..measurement.amplifiers import FromInformational, PhasePreserving
from ..measurement.readout import Readout, on_clock
from ._integrals import free_field, informational_phase, integrate, recurrence, smooth_cuts


@dataclass(frozen=True)
class Branches:
    """Signals are counted from level 0's. They are complex until :meth:`seen`."""

    step: Array  # in which each decay falls: (branches,)
    first: Array  # its signal in that step: (branches,)
    excess: Array  # α_s − α_0 at the end of that step: (branches,)
    gain: Array  # the signal that a unit excess at the start of a step gives in it: (steps,)
    fade: Array  # what is left of that excess at its end: (steps,)
    both: bool  # whether both quadratures are amplified

    def seen(self, signals: Array) -> Array:
        return signals if self.both else signals.real

    def signals(self, level_one: Array, which: slice | Array) -> Array:
        """Whole signals, (branches, steps), given level 1's, which they follow until the decay."""
        step, steps = self.step[which], np.arange(len(self.gain))
        after = steps > step[:, None]
        left = np.ones(after.shape, complex)
        np.cumprod(np.where(after, self.fade, 1)[:, :-1], axis=1, out=left[:, 1:])
        signals = np.where(after, self.seen(self.excess[which, None] * left * self.gain), level_one)
        signals[np.arange(len(step)), step] = self.seen(self.first[which])
        return signals


def pinned(readout: Readout, times: Array) -> Readout:
    """A copy whose settings stay those of the steps in `times`, on any finer grid."""
    amplifier = readout.amplifier
    if not isinstance(amplifier, PhasePreserving) and isinstance(
        amplifier.phase, FromInformational
    ):
        phase = informational_phase(integrate(readout, times).outflow, amplifier.phase)
        readout = readout.replace(amplifier=replace(amplifier, phase=phase))
    return on_clock(readout, times)


def branches_at(readout: Readout, times: Array, moments: Array) -> Branches:
    """The branches of a :func:`pinned` readout that start at `moments`."""
    moments = moments.clip(times[0], np.nextafter(times[-1], -np.inf))
    grid = np.union1d(smooth_cuts(readout, times)[0], moments)
    edges, place = np.searchsorted(grid, times), np.searchsorted(grid, moments)
    integrals, (fade, outflow) = integrate(readout, grid, amplified=True), free_field(readout, grid)

    # From the start of the step to each cut, the branch is level 1's: ∫ √κ (α_1 − α_0) dt.
    goes_on = np.ones(len(grid))
    goes_on[edges] = 0
    apart = np.r_[0, integrals.outflow[:, 1] - integrals.outflow[:, 0]]
    before = recurrence(goes_on, goes_on * apart)
    # From each cut to the end of its step, a unit excess fades and flows out.
    inside = goes_on[1:]
    gains = np.c_[fade * (1 - inside), outflow]
    left, after = recurrence((fade * inside)[::-1, None], gains[::-1])[::-1].T

    step = np.searchsorted(times, moments, side="right") - 1
    scale = 2 * np.sqrt(readout.amplifier.efficiency) / np.diff(times)
    excess = integrals.fields[place, 1] - integrals.fields[place, 0]
    return Branches(
        step=step,
        first=scale[step] * (before[place] + excess * after[place]),
        excess=excess * left[place],
        gain=scale * after[edges[:-1]],
        fade=left[edges[:-1]],
        both=isinstance(readout.amplifier, PhasePreserving),
    )
