"""Exact decay, against QuTiP, closed forms and its own samples. See also test_exact_step.py."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
import qutip
from physics_helpers import (
    AMPLIFIERS,
    MIXED,
    FockModel,
    assert_mean,
    assert_physical,
    awkward,
    qutip_run,
)
from scipy import integrate, stats

import cqedlib as cq
from cqedlib.solvers import _decay_groups, _decay_sums
from cqedlib.theory import _decay_nodes

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::cqedlib.RecordWarning")
both_amplifiers = pytest.mark.parametrize("amplifier", AMPLIFIERS, ids=["sensitive", "preserving"])
UNEVEN, T1 = np.array([0.5, 0.9, 2.6, 2.8, 5.0]), 2.5
STRONG = 2 - 1.2j


def assert_close(ours, theirs, tolerance=1e-9):
    np.testing.assert_allclose(ours, theirs, atol=tolerance, rtol=0)


def fock_model(readout):
    model = FockModel(readout, MIXED, cutoff=12)
    lower = qutip.tensor(qutip.destroy(2), qutip.qeye(12))
    return model, np.sqrt(readout.kappa) * model.a, [lower / np.sqrt(T1), *model.dephasing]


def test_the_ensemble_solves_the_master_equation():
    readout = awkward(drive=cq.pulses.smooth(0.5 - 0.3j, 0.7, 3.3, 0.8))
    model, leak, losses = fock_model(readout)
    options = {"atol": 1e-10, "rtol": 1e-9}
    truth = qutip.mesolve(model.hamiltonian, model.start, UNEVEN, [leak, *losses], options=options)
    assert_close(cq.ensemble(readout, MIXED, UNEVEN, t1=T1).qubit, model.qubit(truth.states), 1e-6)


@both_amplifiers
def test_a_qutip_record_replays(amplifier):
    readout, times = awkward(amplifier), np.linspace(0, 2, 801)
    model, leak, losses = fock_model(readout)
    record, states = qutip_run(model.hamiltonian(0), model.start, times, amplifier, leak, losses, 1)
    ours = cq.reconstruct(readout, MIXED, times, record, t1=T1)
    assert_close(ours.qubit[::80], model.qubit(states[::80]), 4e-3)


def branch_signal(readout, times, decay):
    """The mean record of a decay at that time, from the field equation alone."""

    def slope(t, values, level):
        kappa, field = readout.kappa(t), values[0]
        rate = kappa / 2 + 1j * (readout.detuning + readout.shifts[level])
        turned = field * np.exp(-1j * readout.amplifier.phase(t))
        return [-rate * field - 1j * readout.drive(t), np.sqrt(kappa) * turned]

    values, areas = np.array([readout.initial_field, 0]), {times[0]: 0}
    cuts = np.union1d(times, np.clip(decay, times[0], times[-1]))
    for span in pairwise(cuts):
        level = int(span[0] < decay)
        solved = integrate.solve_ivp(
            slope, span, values, "DOP853", args=(level,), atol=1e-12, rtol=1e-11
        )
        values = solved.y[:, -1]
        areas[span[1]] = values[1].real
    means = np.diff([areas[time] for time in times]) / np.diff(times)
    return 2 * np.sqrt(readout.amplifier.efficiency) * means


def test_every_setting_may_change_in_time():
    """The likelihood and the hindsight are the plain sum over branches, and so is a sample."""
    readout = awkward(
        cq.PhaseSensitive(lambda t: 0.1 + 0.3 * t, 0.6),
        kappa=lambda t: 1.3 + 0.5 * np.sin(t),
        drive=lambda t: STRONG * np.exp(0.4j * t),
    )
    times = np.array([0.5, 0.9, 1.8, 2.3])
    run, stable = (cq.simulate(readout, MIXED, times, 8, 3, t1=t1) for t1 in (T1, None))
    shot = int(run.decay_time.argmin())
    excited = branch_signal(readout, times, np.inf)
    change = branch_signal(readout, times, run.decay_time[shot]) - excited
    assert np.abs(change).max() > 0.5
    assert_close(run.record[shot] - stable.record[shot], change)

    def likelihood(decay):
        signal = branch_signal(readout, times, decay)
        return stats.norm.pdf(run.record[shot], signal, np.diff(times) ** -0.5).prod()

    def density(moments):
        return [likelihood(s) * stats.expon.pdf(s, times[0], T1) for s in moments]

    spans = pairwise(times)
    decays = 0.65 * np.array([integrate.fixed_quad(density, *span, n=10)[0] for span in spans])
    ground, survived = 0.35 * likelihood(0), 0.65 * likelihood(np.inf) * np.exp(-1.8 / T1)
    total = ground + decays.sum() + survived
    assert_close(run.log_likelihood[shot], np.log(total))
    assert_close(run.hindsight.decay[shot], decays / total)
    assert_close(run.hindsight.start[shot], [ground / total, 1 - ground / total])
    assert_close(run.populations[shot, -1, 1], survived / total)


def test_a_phase_that_follows_the_information_is_set_once_a_step():
    readout = awkward(cq.PhaseSensitive(cq.FromInformational(0.3), 0.6), drive=[1, 2j, 0, STRONG])
    tail = cq.tail.slices(readout, UNEVEN)
    fixed = cq.PhaseSensitive(np.angle(tail[:, 1] - tail[:, 0]) + 0.3, 0.6)
    ours, theirs = (
        cq.simulate(one, MIXED, UNEVEN, 5, 1, t1=T1)
        for one in (readout, readout.replace(amplifier=fixed))
    )
    assert_close(ours.qubit, theirs.qubit)


def test_a_record_that_says_nothing_leaves_the_exponential_law():
    readout = awkward(cq.PhaseSensitive(0.1, efficiency=0))
    shot, alive = cq.simulate(readout, MIXED, UNEVEN, t1=T1)[0], np.exp(-(UNEVEN - 0.5) / T1)
    assert_close(shot.qubit[:, 1, 1], 0.65 * alive)
    assert_close(
        shot.qubit[:, 1, 0], cq.ensemble(readout, MIXED, UNEVEN).qubit[:, 1, 0] * alive**0.5
    )
    assert_close(shot.hindsight.decay, -0.65 * np.diff(alive))
    assert_close(shot.hindsight.populations, shot.populations)


@both_amplifiers
def test_samples_agree_with_the_ensemble_and_with_hindsight(amplifier):
    given = awkward(amplifier, drive=STRONG), MIXED, UNEVEN
    run = cq.simulate(*given, 10_000, 2, t1=T1)
    assert_mean(run.bloch, cq.ensemble(*given, t1=T1).bloch)
    assert_close(run.bloch[:9], cq.qubit.bloch(run.qubit[:9]))
    assert_close(run.hindsight.populations[:, -1], run.populations[:, -1])
    happened = np.diff(1.0 * (run.decay_time[:, None] < UNEVEN))
    assert_mean(happened, -0.65 * np.diff(np.exp(-(UNEVEN - 0.5) / T1)))
    # Stated probabilities come true as often as they say, whether they are large or small.
    assert_mean(happened - run.hindsight.decay, 0)
    assert_mean((happened - run.hindsight.decay) * run.hindsight.decay, 0)
    # The likelihood peaks at the true lifetime: there its mean slope is zero.
    low, high = (cq.reconstruct(*given, run.record, t1=T1 * f) for f in (0.999, 1.001))
    assert_mean(high.log_likelihood - low.log_likelihood, 0)
    assert_mean(
        np.exp(cq.reconstruct(*given, run.record, t1=4).log_likelihood - run.log_likelihood), 1
    )


@both_amplifiers
@pytest.mark.parametrize("t1", [1e-18, 1e-3, 3, 1e15])
def test_500_photons_and_any_lifetime(amplifier, t1, monkeypatch):
    given = awkward(amplifier, drive=17 - 10j), MIXED, np.linspace(1, 7, 9)
    assert np.abs(cq.resonator.steady_fields(given[0])).max() ** 2 > 500
    run = cq.simulate(*given, 6, 4, t1=t1)
    assert_physical(run.qubit)
    assert_close(run.hindsight.populations[:, -1], run.populations[:, -1])
    if t1 < 1e-9:
        assert_close(run.populations[:, 1:, 0], 1)
        assert_close(run.hindsight.start[:, 1], 0.65)
    elif t1 > 1e9:
        stable = cq.simulate(*given, 6, 4)
        assert_close(run.qubit, stable.qubit)
        assert_close(run.log_likelihood, stable.log_likelihood)
    monkeypatch.setattr(_decay_nodes, "WIDTHS", 10)
    monkeypatch.setattr(_decay_nodes, "FEWEST", 12)
    finer = cq.reconstruct(*given, run.record, t1=t1)
    assert_close(run.qubit, finer.qubit)
    assert_close(run.log_likelihood, finer.log_likelihood)


@pytest.mark.parametrize("level", [0, 1])
def test_a_start_in_one_level_is_never_doubted(level):
    run = cq.simulate(awkward(drive=STRONG), np.eye(2)[level], UNEVEN, 20, 1, t1=T1)
    assert_physical(run.qubit)
    assert_close(run.hindsight.start[:, level], 1)
    assert np.isfinite(run.decay_time).any() == level


def terms_summed(monkeypatch, *given, t1):
    """How many likelihoods of branches the states of these records take."""
    sizes, exp_sum = [], _decay_groups.exp_sum
    with monkeypatch.context() as patch:
        for module in (_decay_groups, _decay_sums):
            patch.setattr(module, "exp_sum", lambda logs: sizes.append(logs.size) or exp_sum(logs))
        assert_physical(cq.reconstruct(*given, t1=t1).qubit)
    return sum(sizes)


def test_old_branches_merge_without_loss(monkeypatch):
    given = awkward(drive=STRONG), MIXED, np.arange(301.0) / 2
    run = cq.simulate(*given, 6, 1, t1=60)
    merged = run.qubit
    monkeypatch.setattr(_decay_sums, "MERGED", 1e-200)
    assert_close(merged, cq.reconstruct(*given, run.record, t1=60).qubit)


def test_a_late_step_costs_no_more(monkeypatch):
    readout, counts = cq.example_readout(kappa=1, chi=0.5, photons=0.001), []
    for steps in (200, 400, 600):
        given = readout, MIXED, np.arange(steps + 1) / 2
        record = cq.simulate(*given, 2, 1, t1=600).record
        counts.append(terms_summed(monkeypatch, *given, record, t1=600))
    assert counts[2] - counts[1] == counts[1] - counts[0] > 0


def test_more_photons_take_no_more_terms(monkeypatch):
    counts = []
    for photons in (1, 10, 100, 500):
        readout = cq.example_readout(kappa=1, chi=0.5, photons=photons)
        given = readout, MIXED, np.linspace(0, 10, 201)
        record = cq.simulate(*given, 300, 1, t1=20).record
        counts.append(terms_summed(monkeypatch, *given, record, t1=20))
    assert max(counts[2:]) < counts[1] < counts[0]


@both_amplifiers
@pytest.mark.parametrize("drive", [STRONG, 17 - 10j])
@pytest.mark.parametrize("state", [MIXED, [0, 1]])
@pytest.mark.parametrize("steps", [32, 160])
def test_a_branch_that_was_left_out_returns_when_the_record_turns(amplifier, drive, state, steps):
    """Hindsight sums every branch, and at the end of a record it has no more to go on."""
    readout, times = awkward(amplifier, drive=drive), np.linspace(0, 16, steps + 1)
    zero, one = (cq.simulate(readout, level, times, 3, 5).record for level in np.eye(2))
    turns = [times[1:] > 3, (times[1:] > 3) & (times[1:] < 6), times[1:] % 4 < 2]
    decaying = cq.simulate(readout, [0, 1], times, 6, 5, t1=6).record
    records = np.vstack([np.where(turns, zero, one), np.where(turns, one, zero), decaying])
    quietly = {"t1": 6, "check_noise": False}
    followed = cq.reconstruct(readout, state, times, records, **quietly).populations
    for edge in range(5, steps + 1, steps // 12):
        part = cq.reconstruct(readout, state, times[: edge + 1], records[:, :edge], **quietly)
        wanted = part.hindsight.populations[:, -1]
        assert_close(followed[:, edge], wanted)
        np.testing.assert_allclose(followed[:, edge, 1], wanted[:, 1], rtol=1e-6, atol=1e-200)


@pytest.mark.parametrize("t1", [1e-18, 1e-30])
def test_a_strong_signal_does_not_hide_a_certain_decay(t1):
    run = cq.simulate(awkward(drive=170), [0, 1], np.arange(20.0), 2, 1, t1=t1)
    assert_close(run.populations[:, 1:, 0], 1)


def test_shots_survive_picking_pickling_and_batches():
    given = awkward(), MIXED, UNEVEN
    run = cq.simulate(*given, 12, 5, t1=T1)
    one, again = pickle.loads(pickle.dumps(run))[7], cq.reconstruct(*given, run.record[7], t1=T1)
    assert one.decay_time == run.decay_time[7]
    for shot in (one, again):
        assert_close(shot.bloch, run.bloch[7])
        assert_close(shot.hindsight.decay, run.hindsight.decay[7])
        assert shot.log_likelihood == pytest.approx(run.log_likelihood[7])
    parts = list(cq.batches.simulate(*given, 12, 5, batch=5, progress=False, t1=T1))
    assert_close(np.concatenate([part.record for part in parts]), run.record)
    assert_close(cq.batches.statistics(*given, 12, 5, t1=T1).mean, run.bloch.mean(axis=0))
    assert_close(cq.simulate(*given, 2, 5, t1=np.inf).rho, cq.simulate(*given, 2, 5).rho, 0)


@pytest.mark.parametrize(
    ("method", "chi", "error"), [("fock", 0.6, 2e-3), ("bad_cavity", 0.02, 0.02)]
)
def test_the_other_methods_take_t1_in_the_same_frame(method, chi, error):
    readout = awkward(chi=chi)
    given = readout.replace(initial_field=cq.resonator.steady_fields(readout)[0]), MIXED
    times, t1 = np.linspace(0, 10, 201), 12
    run = cq.simulate(*given, times, 2, 1, t1=t1, method=method)
    assert run.method == method
    assert_close(run.qubit, cq.reconstruct(*given, times, run.record, t1=t1).qubit, error)
    ours, exact = (cq.ensemble(*given, times, t1=t1, method=name) for name in (method, "exact"))
    assert_close(ours.qubit, exact.qubit, error)


def test_with_motion_t1_is_that_motions():
    given = awkward(), MIXED, np.linspace(0, 1, 11), 2, 1
    apart = cq.simulate(*given, t1=T1, motion=cq.Motion(1.0))
    assert_close(apart.qubit, cq.simulate(*given, motion=cq.Motion(1.0, t1=T1)).qubit, 0)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"t1": 0}, "t1 is 0; pass a positive"),
        ({"t1": np.nan}, "t1 is nan"),
        ({"t1": [1, 2]}, "t1 has shape"),
        ({"rotations": [1]}, "both rotations and t1.*run the parts between them"),
        ({"motion": cq.Motion(t1=3)}, "t1 is 2.5, but motion has t1=3"),
        ({"motion": cq.Motion(t1=T1), "method": "exact"}, "t1=... in place of motion"),
        ({"method": "heun"}, "takes no t1; use method='exact'"),
        ({"readout": awkward(chi=[0, 1, 2])}, "t1 needs two levels"),
        ({"readout": awkward(drive=1e12)}, "times of decay would take"),
    ],
)
def test_what_cannot_be_done_is_refused(keywords, message):
    given = {"readout": awkward(), "state": MIXED, "times": UNEVEN, "record": np.ones(4), "t1": T1}
    with pytest.raises(ValueError, match=message):
        cq.reconstruct(**given | keywords)


def test_what_a_result_lacks_is_explained():
    given = awkward(), MIXED, UNEVEN
    run = cq.simulate(*given, seed=0, t1=T1)
    for result, name, remedy in [
        (run, "rho", r"Use \.qubit"),
        (cq.reconstruct(*given, run.record, t1=T1), "decay_time", r"use \.hindsight"),
        (cq.simulate(*given), "hindsight", "pass a finite t1"),
        (cq.ensemble(*given, t1=T1), "hindsight", "needs records"),
    ]:
        with pytest.raises(ValueError, match=remedy):
            getattr(result, name)
    with pytest.raises(ValueError, match=r"takes no t1.*Use simulate"):
        cq.sample_final(*given, t1=T1)
    with pytest.warns(cq.RecordWarning):
        cq.reconstruct(*given, 1000 * run.record, t1=T1)
