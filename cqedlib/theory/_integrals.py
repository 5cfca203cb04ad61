"""The resonator's fields, and the integrals over each step that make the update exact.

Steps are cut into pieces at the corners of the pulses. If every setting is constant on each
piece the integrals have a closed form; otherwise they are taken on Chebyshev nodes.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from .. import _checks
from .._checks import Array
from ..measurement._schedules import Setting
from ..measurement.amplifiers import FromInformational, PhaseSensitive
from ..measurement.pulses import Schedule
from ..measurement.readout import Readout, kappa_and_drive

DEGREE = 12
FEWEST_PIECES = 128
MOST_HALVINGS = 60
RESOLUTION = 1e-10
LONGEST_PIECE = 1.5  # in units of 1/|λ|
FEWER_STEPS = "Use fewer steps or levels, or cut the run into parts"


@dataclass(frozen=True)
class Integrals:
    """Pairs of levels (j, k) with j > k come in the order of `level_pairs`."""

    fields: Array  # α_j at the edges: (times, levels)
    outflow: Array  # ∫ √κ α_j exp(−iφ_a) dt: (steps, levels)
    overall_phase: Array  # ∫ Re(ε* α_j) dt: (steps, levels)
    log_coherence: Array  # −i(χ_j − χ_k) ∫ α_j α_k* dt, the averaged qubit's: (steps, pairs)


@cache
def level_pairs(levels: int) -> tuple[Array, Array]:
    upper, lower = np.tril_indices(levels, -1)
    return upper, lower


def integrate(readout: Readout, times: Array, *, amplified: bool = False) -> Integrals:
    """Integrate over each step. Unless `amplified`, the outflow is taken with φ_a = 0."""
    cuts, curved = smooth_cuts(readout, times, amplified=amplified)
    solve = _curved_pieces if curved else _constant_pieces
    pieces = solve(readout, cuts, *_settings(readout, times, amplified))
    fields, sums = pieces.fields, [pieces.outflow, pieces.overall_phase, pieces.log_coherence]
    if len(cuts) > len(times):
        first = np.searchsorted(cuts, times)
        fields, sums = fields[first], [np.add.reduceat(part, first[:-1]) for part in sums]
    if isinstance(angle := _angle(readout, amplified), FromInformational):
        sums[0] = sums[0] * np.exp(-1j * informational_phase(sums[0], angle))[:, None]
    return Integrals(fields, *sums)


def informational_phase(outflow: Array, angle: FromInformational) -> Array:
    """φ_a in each step, from the outflow at φ_a = 0."""
    return np.angle(outflow[:, 1] - outflow[:, 0]) + angle.angle


def smooth_cuts(readout: Readout, times: Array, *, amplified: bool = True) -> tuple[Array, bool]:
    """The edges of pieces on which every setting is smooth, and whether any is not constant."""
    settings = _settings(readout, times, amplified)
    corners = np.concatenate([setting.corners for setting in settings])
    cuts = np.union1d(times, corners) if corners.size else times
    _checks.memory(16 * len(cuts) * readout.levels**2, "The steps in times", FEWER_STEPS)
    if all(setting.flat for setting in settings):
        return cuts, False
    return _resolve(readout, cuts, *settings), True


def free_field(readout: Readout, cuts: Array) -> tuple[Array, Array]:
    """On each smooth piece: what stays of an undriven unit field in level 0, and its outflow."""
    kappa, _, phase = _settings(readout, cuts, True)
    lengths, turning = np.diff(cuts), 1j * (readout.detuning + readout.shifts[0])
    if kappa.flat and phase.flat:
        leak, angle = kappa.at(cuts[:-1]), phase.at(cuts[:-1])
        exponent = -(leak / 2 + turning) * lengths
        mean = np.sqrt(leak) * np.exp(-1j * angle) * _exponential_means(exponent)[0]
        return np.exp(exponent), mean * lengths
    running = _chebyshev_rule()[1]
    leak, angle = (_on_nodes(setting, cuts[:-1], lengths) for setting in (kappa, phase))
    field = np.exp(-lengths[:, None] * ((leak / 2 + turning) @ running.T))
    return field[:, -1], (np.sqrt(leak) * np.exp(-1j * angle) * field) @ running[-1] * lengths


def _angle(readout: Readout, amplified: bool) -> Schedule | FromInformational:
    amplifier = readout.amplifier
    return amplifier.phase if amplified and isinstance(amplifier, PhaseSensitive) else 0.0


def _settings(readout: Readout, times: Array, amplified: bool) -> tuple[Setting, Setting, Setting]:
    """κ, the drive and the amplified phase."""
    angle = _angle(readout, amplified)
    phase = Setting("phase", 0.0 if isinstance(angle, FromInformational) else angle, times, True)
    return (*kappa_and_drive(readout, times), phase)


def _constant_pieces(
    readout: Readout, cuts: Array, kappa: Setting, drive: Setting, phase: Setting
) -> Integrals:
    """With z = −λΔt and k = −iεΔt, a piece gives::

    α → α e^z + k (e^z − 1)/z,    ∫α dt = [α (e^z − 1)/z + k (e^z − 1 − z)/z²] Δt
    """
    length = np.diff(cuts)[:, None]
    leak, push, angle = (setting.at(cuts[:-1])[:, None] for setting in (kappa, drive, phase))
    exponent = -(leak / 2 + 1j * (readout.detuning + readout.shifts)) * length
    first, second = _exponential_means(exponent)
    kick = -1j * push * length
    fields = _fields(readout, np.exp(exponent), kick * first)
    area = (fields[:-1] * first + kick * second) * length
    work = np.conj(push) * area

    # ∫α_j α_k* dt follows from the field equation. Its divisor λ_j + λ_k* is never smaller than
    # the factor χ_j − χ_k in front, so rounding is not magnified however short the piece.
    j, k = level_pairs(readout.levels)
    split = 1j * (readout.shifts[j] - readout.shifts[k])
    change = np.diff(fields[:, j] * fields[:, k].conj(), axis=0)
    ratio = -split / np.where(split == 0, 1, leak + split)
    log_coherence = ratio * (1j * (work[:, j] - work[:, k].conj()) - change)
    return Integrals(fields, np.sqrt(leak) * np.exp(-1j * angle) * area, work.real, log_coherence)


def _exponential_means(z: Array) -> tuple[Array, Array]:
    """(e^z − 1)/z and (e^z − 1 − z)/z², by their series where the direct form cancels."""
    small = np.abs(z) < 0.25
    near, far = z[small], z[~small]
    series = np.zeros_like(near)
    for order in range(13, 1, -1):
        series *= near
        series += 1 / math.factorial(order)
    first, second = np.empty_like(z), np.empty_like(z)
    first[small], second[small] = 1 + near * series, series
    first[~small] = direct = (np.exp(far) - 1) / far
    second[~small] = (direct - 1) / far
    return first, second


def _fields(readout: Readout, decay: Array, gain: Array) -> Array:
    """The field at every cut, given that a piece takes α to decay × α + gain."""
    start = np.broadcast_to(np.asarray(readout.initial_field, complex), (1, readout.levels))
    return recurrence(np.vstack([np.zeros_like(start), decay]), np.vstack([start, gain]))


def recurrence(decay: Array, gain: Array) -> Array:
    """Solve x[n] = decay[n] x[n − 1] + gain[n] with x[0] = gain[0], by merging neighbours."""
    if len(gain) == 1:
        return gain
    paired = len(gain) // 2 * 2
    odd = recurrence(decay[1::2] * decay[:paired:2], decay[1::2] * gain[:paired:2] + gain[1::2])
    solution = np.empty(gain.shape, np.result_type(decay, gain))
    solution[0], solution[1::2] = gain[0], odd
    solution[2::2] = decay[2::2] * odd[: (len(gain) - 1) // 2] + gain[2::2]
    return solution


@cache
def _chebyshev_rule() -> tuple[Array, Array, Array]:
    """Nodes on [0, 1], and matrices from values there to running integrals and top coefficients."""
    chebyshev = np.polynomial.chebyshev  # imported only now, as most pulses do without
    nodes = chebyshev.chebpts2(DEGREE + 1)
    to_coefficients = np.linalg.inv(chebyshev.chebvander(nodes, DEGREE))
    integral = chebyshev.chebint(to_coefficients, lbnd=-1) / 2
    return (nodes + 1) / 2, chebyshev.chebvander(nodes, DEGREE + 1) @ integral, to_coefficients[-2:]


def _on_nodes(setting: Setting, starts: Array, lengths: Array) -> Array:
    if setting.flat:
        return np.broadcast_to(setting.at(starts)[:, None], (len(starts), DEGREE + 1))
    moments = starts[:, None] + lengths[:, None] * _chebyshev_rule()[0]
    return setting.at(np.minimum(moments, setting.times[-1]))


def _resolve(
    readout: Readout, cuts: Array, kappa: Setting, drive: Setting, phase: Setting
) -> Array:
    """Halve the pieces until a polynomial follows the settings and the fields on each."""
    to_top = _chebyshev_rule()[2]
    span = cuts[-1] - cuts[0]
    turning = np.abs(readout.detuning + readout.shifts).max()
    starts, stops = cuts[:-1], cuts[1:]
    found, sizes = [cuts], np.zeros(3)
    for _ in range(MOST_HALVINGS):
        lengths = stops - starts
        leak, push, angle = (_on_nodes(part, starts, lengths) for part in (kappa, drive, phase))
        reach = LONGEST_PIECE / np.hypot(leak.max(axis=1) / 2 + 1 / span, turning)
        reach = np.minimum(reach, span / FEWEST_PIECES)
        _checks.memory(
            64 * (DEGREE + 1) * readout.levels * np.ceil(lengths / reach).sum(),
            "Following a drive, phase or kappa that is a function of time",
            "Give it as one value a step or as pulses.segments",
        )
        rough = lengths > reach
        for index, values in enumerate((np.sqrt(leak), push, np.exp(1j * angle))):
            sizes[index] = max(sizes[index], np.abs(values).max())
            # Weighing by length ends the search at a jump, once it can no longer matter.
            error = np.abs(values @ to_top.T).max(axis=1) * lengths / reach
            rough |= error > RESOLUTION * sizes[index]
        middles = starts + lengths / 2
        rough &= (starts < middles) & (middles < stops)
        if not rough.any():
            break
        found.append(middles[rough])
        starts, stops = np.r_[starts[rough], middles[rough]], np.r_[middles[rough], stops[rough]]
    return np.sort(np.concatenate(found))


def _curved_pieces(
    readout: Readout, cuts: Array, kappa: Setting, drive: Setting, phase: Setting
) -> Integrals:
    """α(t) = E(t) [α(0) − i ∫ ε/E dt] with E = exp(−∫ λ dt), on each piece's nodes."""
    running = _chebyshev_rule()[1]
    lengths = np.diff(cuts)
    leak, push, angle = (  # each (pieces, nodes, 1)
        _on_nodes(setting, cuts[:-1], lengths)[..., None] for setting in (kappa, drive, phase)
    )
    scale = lengths[:, None, None]
    rate = leak / 2 + 1j * (readout.detuning + readout.shifts)
    decay = np.exp(-scale * (running @ rate))
    gain = decay * scale * (running @ (-1j * push / decay))
    fields = _fields(readout, decay[:, -1], gain[:, -1])
    inside = decay * fields[:-1, None] + gain
    weighted = inside * scale * running[-1][:, None]
    j, k = level_pairs(readout.levels)
    products = (weighted.transpose(0, 2, 1) @ inside.conj())[:, j, k]
    return Integrals(
        fields,
        (np.sqrt(leak) * np.exp(-1j * angle) * weighted).sum(axis=1),
        (np.conj(push) * weighted).real.sum(axis=1),
        -1j * (readout.shifts[j] - readout.shifts[k]) * products,
    )


def running_sum(increments: Array) -> Array:
    """Sums up to each edge, from increments over each step: one row more, starting at zero."""
    sums = np.zeros((len(increments) + 1, *increments.shape[1:]), increments.dtype)
    np.cumsum(increments, axis=0, out=sums[1:])
    return sums
