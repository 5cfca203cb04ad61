"""The sum over the times of decay, given records: as they arrive, and once they are whole.

With r_m the record and d_m a branch's signal, both counted from level 0's signal, the branch's
likelihood over that of level 0 is

    ln(L/L_0) = Σ_m [Re(r_m* d_m) − |d_m|²/2]/D_m
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .._checks import Array
from ..theory._branches import Branches
from ..theory._integrals import recurrence, running_sum
from ..theory._update import Meter
from ._decay_groups import Group, exp_sum, log_sum

MERGED = 1e-11  # a field this close to α_0 changes ln L by no more than a few times as much
TINY = 1e-300
GROUP_STEPS = 8  # the branches that begin in so many steps are followed together


@dataclass(frozen=True)
class DecaySums:
    """Takes records of shape (shots, steps), and puts the shots on the last axis of its answers."""

    meter: Meter
    branches: Branches  # in the order of their decays
    log_priors: Array  # of each branch, given a start in level 1

    @cached_property
    def starts(self) -> Array:
        """The number of branches that begin before each edge of the steps: (times,)."""
        return np.searchsorted(self.branches.step, np.arange(len(self.meter.variance) + 1))

    def _residuals(self, records: Array) -> Array:
        return np.ascontiguousarray((records - self.meter.signals[:, 0]).T)

    def _gained(self, residuals: Array, signals: Array, step: Array | slice) -> Array:
        signals = signals[:, None]
        fit = (residuals[step].conj() * signals).real - np.abs(signals) ** 2 / 2
        return fit / self.meter.variance[step, None]

    def _level_one(self, residuals: Array) -> Array:
        """ln(L_1/L_0) at each edge: (times, shots)."""
        signals = self.meter.signals
        return running_sum(self._gained(residuals, signals[:, 1] - signals[:, 0], slice(None)))

    def so_far(self, records: Array, undecayed: Array) -> Array:
        """ln ∫_0^t (ds/T_1) exp(−s/T_1) L_s/L_0 at each edge t: (times, shots).

        It is added up in units of the likeliest story known beforehand: `undecayed`, or one decay.
        What is negligible beside that is left out. A group that has rung down keeps its last sum.
        """
        residuals, steps = self._residuals(records), len(self.meter.variance)
        level_one = self._level_one(residuals)
        scale = np.maximum(undecayed[1:], self._likeliest(records))
        totals, settled = np.zeros(scale.shape), np.full((steps + 1, len(records)), -np.inf)
        for first in range(0, steps, GROUP_STEPS):
            early = range(first, min(first + GROUP_STEPS, steps))
            logs, excess = self._begin(early, residuals, level_one, scale, totals)
            if early.stop == steps:
                break
            late = slice(early.stop, self._rung_down(early.stop, excess))
            group = Group(self.branches, self.meter.variance, late, excess)
            logs = group.follow(logs, residuals[late], scale[late], totals[late])
            if late.stop < steps:
                settled[late.stop + 1] = np.logaddexp(settled[late.stop + 1], log_sum(logs))
        settled = np.logaddexp.accumulate(settled)
        settled[1:] = np.logaddexp(settled[1:], scale + np.log(totals))
        return settled

    def _begin(
        self, steps: range, residuals: Array, level_one: Array, scale: Array, totals: Array
    ) -> tuple[Array, Array]:
        """Add the branches that begin in `steps` to `totals`, and return their logs and excesses.

        Step m adds [Re r_m Re d + Im r_m Im d − |d|²/2]/D_m to each branch, where d is its
        excess times the step's gain.
        """
        branches, own = self.branches, slice(self.starts[steps.start], self.starts[steps.stop])
        excess, signals = branches.excess[own].copy(), branches.first[own].copy()
        logs = self.log_priors[own, None] + level_one[branches.step[own]]
        ones = np.ones(logs.shape[1])
        for m in steps:
            old, live = (slice(self.starts[edge] - own.start) for edge in (m, m + 1))
            signals[old] = excess[old] * branches.gain[m]
            excess[old] *= branches.fade[m]
            seen = branches.seen(signals[live])
            terms = np.array([seen.real, seen.imag, -(np.abs(seen) ** 2) / 2]).T
            factors = np.array([residuals[m].real, residuals[m].imag, ones])
            logs[live] += terms @ (factors / self.meter.variance[m])
            totals[m] += exp_sum(logs[live] - scale[m])
        return logs, excess

    @cached_property
    def _fading(self) -> Array:
        """How many times an excess has shrunk by e, from the start to each edge."""
        return running_sum(-np.log(np.abs(self.branches.fade).clip(min=TINY)))

    def _rung_down(self, edge: int, excess: Array) -> int:
        """The first later edge at which these excesses no longer show, or else the last."""
        wanted = self._fading[edge] + np.log(np.abs(excess).max() / MERGED + 1)
        return int(np.searchsorted(self._fading, wanted).clip(edge + 1, len(self._fading) - 1))

    def _likeliest(self, records: Array) -> Array:
        """ln(prior × L/L_0) after each step, of a decay that fits the whole record well."""
        each = self.branches
        some = np.lexsort((self.log_priors, each.step))[self.starts[1:] - 1]  # one of each step
        few = replace(each, step=each.step[some], first=each.first[some], excess=each.excess[some])
        best = DecaySums(self.meter, few, self.log_priors[some]).whole(records)[0].argmax(axis=0)
        signals = few.signals(self.meter.signals[:, 1] - self.meter.signals[:, 0], best).T
        fits = (self._residuals(records).conj() * signals).real - np.abs(signals) ** 2 / 2
        return self.log_priors[some[best]] + (fits / self.meter.variance[:, None]).cumsum(axis=0)

    def whole(self, records: Array) -> tuple[Array, Array]:
        """ln(prior × L_s/L_0) for the whole record, (branches, shots); and ln(L_1/L_0), (shots,).

        After its own step a branch of excess u has the signal u g_m, where g_m is the gain of
        step m times the fading until then. So three sums, taken backwards, serve every branch::

            Re(u Σ r_m* g_m/D_m) − |u|² Σ |g_m|²/2D_m                    (both quadratures)
            Re(u Σ r_m g_m/D_m) − [|u|² Σ |g_m|² + Re(u² Σ g_m²)]/4D_m    (one)
        """
        branches, residuals = self.branches, self._residuals(records)
        step, excess = branches.step, branches.excess[:, None]
        gain, fade = branches.gain[:, None], branches.fade[:, None]

        def later(fading: Array, terms: Array) -> Array:
            sums = recurrence(fading[::-1], (terms / self.meter.variance[:, None])[::-1])[::-1]
            return np.vstack([sums[1:], np.zeros_like(sums[:1])])[step]

        power = np.abs(excess) ** 2 * later(np.abs(fade) ** 2, np.abs(gain) ** 2)
        if not branches.both:
            power = (power + (excess**2 * later(fade**2, gain**2)).real) / 2
        level_one = self._level_one(residuals)
        logs = level_one[step] + self._gained(residuals, branches.seen(branches.first), step)
        logs += (excess * later(fade, residuals.conj() * gain)).real
        logs += self.log_priors[:, None] - power / 2
        return logs, level_one[-1]
