"""The states of a qubit that decays: a mixture of "not yet" and "already", computed on request."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .. import _checks
from .._checks import FEWER_SHOTS, Array
from ._decay_groups import BLOCK, log_sum
from ._decay_sums import GROUP_STEPS, DecaySums
from ._lazy_states import LazyStates, RecordedStates, blocks
from .result import Hindsight, States

FEWEST_SHOTS = 16  # in a block, so that they share the work on the branches


@dataclass(frozen=True)
class DecayingStates:
    """The ensemble. A subclass supplies records."""

    undecayed: LazyStates  # the exact method's, with level 1's amplitude damped by exp(−t/2T_1)
    start: Array  # the initial populations
    lifetimes: Array  # t/T_1 at each edge of the steps

    @property
    def axes(self) -> tuple[int, ...]:
        return self.undecayed.axes

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        """The probability that there has been no decay so far, and that there has."""
        decayed = -self.start[1] * np.expm1(-self.lifetimes)
        return self.start[0] + self.start[1] * np.exp(-self.lifetimes), decayed

    def _mixed(self, undecayed: Array, ground: list) -> Array:
        kept, lost = self._shares
        undecayed *= kept.reshape(kept.shape + (1,) * np.ndim(ground))
        undecayed[(..., *np.argwhere(ground)[0])] += lost
        return undecayed

    def rho(self) -> Array:
        raise ValueError(
            "rho is not defined with t1: level 0 has another field for each time of decay. "
            "Use .qubit."
        )

    def qubit(self) -> Array:
        return self._mixed(self.undecayed.qubit(), [[1, 0], [0, 0]])

    def bloch(self) -> Array:
        return self._mixed(self.undecayed.bloch(), [0, 0, 1])

    def populations(self) -> Array:
        return self._mixed(self.undecayed.populations(), [1, 0])

    def log_likelihood(self) -> Array | None:
        return None

    def pick(self, shots: Array) -> States:
        return self.undecayed.pick(shots)


@dataclass(frozen=True)
class RecordedDecay(DecayingStates):
    undecayed: RecordedStates
    sums: DecaySums
    decay_time: Array | None = None

    @property
    def _records(self) -> Array:
        return np.atleast_2d(self.undecayed.record)

    @property
    def _log_start(self) -> Array:
        with np.errstate(divide="ignore"):  # an empty level stays at −∞
            return np.log(self.start)

    @cached_property
    def _shares(self) -> tuple[Array, Array]:
        records, (meter, posterior) = self._records, (self.sums.meter, self.undecayed.posterior)
        if not self.start[1]:
            return np.ones(self.axes), np.zeros(self.axes)
        odds = np.empty((len(records), self.axes[-1]))  # their logarithm, for a decay so far
        longest = max(self.axes[-1], GROUP_STEPS * np.diff(self.sums.starts).max())
        size = max(FEWEST_SHOTS, BLOCK // longest)
        for rows in (slice(first, first + size) for first in range(0, len(records), size)):
            undecayed = posterior.log_norm(meter.evidence(records[rows])) - self._log_start[1]
            odds[rows] = self.sums.so_far(records[rows], undecayed.T).T - undecayed
        odds = odds.reshape(self.axes)
        kept, lost = np.exp(-odds.clip(min=0)), np.exp(odds.clip(max=0))
        return kept / (kept + lost), lost / (kept + lost)

    def _stories(self) -> Iterator[tuple[slice, Array]]:
        """ln(prior × L/L_0) for a start in 0, each decay, and no decay: (branches + 2, shots)."""
        records, (zero, one) = self._records, self._log_start
        for rows in blocks(len(records), len(self.sums.log_priors) // 4 + 1):
            decays, survival = self.sums.whole(records[rows])
            survival = one + survival - self.lifetimes[-1]
            yield rows, np.vstack([np.full_like(survival, zero), one + decays, survival])

    def log_likelihood(self) -> Array:
        values = np.empty(len(self._records))
        for rows, logs in self._stories():
            values[rows] = self.sums.meter.log_density_given_level_zero(self._records[rows])
            values[rows] += log_sum(logs)
        return values.reshape(self.axes[:-1])[()]

    def hindsight(self) -> Hindsight:
        *shots, moments = self.axes
        _checks.memory(40.0 * len(self._records) * moments, ".hindsight", FEWER_SHOTS)
        chances = np.zeros((len(self._records), moments + 1))  # level 0, each step, no decay
        columns, firsts = np.unique(np.r_[-1, self.sums.branches.step, moments - 1], True)
        for rows, logs in self._stories():
            weights = np.add.reduceat(np.exp(logs - logs.max(axis=0)), firsts)
            chances[rows, columns + 1] = (weights / weights.sum(axis=0)).T
        chances = chances.reshape(*shots, -1)
        ground = chances[..., :-1].cumsum(axis=-1)
        excited = chances[..., :0:-1].cumsum(axis=-1)[..., ::-1]
        return Hindsight(np.stack([ground, excited], axis=-1), chances[..., 1:-1])

    def pick(self, shots: Array) -> States:
        decay_time = None if self.decay_time is None else self.decay_time[shots]
        undecayed = replace(self.undecayed, record=self.undecayed.record[shots])
        return replace(self, undecayed=undecayed, decay_time=decay_time)
