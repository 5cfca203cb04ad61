"""Exact decay: its cost beside Fock space and QuTiP, and against the photons and the steps."""

from functools import partial

import numpy as np
import qutip

import cqedlib as cq

from .common import CHI, DURATION, EFFICIENCY, KAPPA, STATE, STEPS, edges, report, seconds

PHOTONS, T1, SHOTS, CUTOFF = 10, 20.0, 1000, 40
QUTIP_PARTS = (1, 4)


def device(photons: float = PHOTONS) -> cq.Readout:
    amplifier = cq.PhaseSensitive(efficiency=EFFICIENCY)
    return cq.example_readout(kappa=KAPPA, chi=CHI, photons=photons, amplifier=amplifier)


def case(readout: cq.Readout, times: np.ndarray, shots: int) -> tuple:
    return readout, STATE, times, cq.simulate(readout, STATE, times, shots, 0, t1=T1).record


def follow(given: tuple, wanted: str = "bloch", **keywords: object) -> np.ndarray:
    return getattr(cq.reconstruct(*given, t1=T1, **keywords), wanted)


def qutip_replay(record: np.ndarray, parts: int = 1) -> np.ndarray:
    """QuTiP's default method on one record, with each step cut into `parts`."""
    one, a = qutip.qeye(CUTOFF), qutip.qeye(2) & qutip.destroy(CUTOFF)
    paulis = [pauli & one for pauli in (qutip.sigmax(), qutip.sigmay(), qutip.sigmaz())]
    hamiltonian = -CHI * paulis[2] * a.dag() * a + device().drive * (a + a.dag())
    losses = [np.sqrt((1 - EFFICIENCY) * KAPPA) * a, (qutip.destroy(2) & one) / np.sqrt(T1)]
    solver = qutip.SMESolver(
        hamiltonian,
        sc_ops=[np.sqrt(EFFICIENCY * KAPPA) * a],
        heterodyne=False,
        c_ops=losses,
        options={"dt": DURATION / STEPS / parts, "progress_bar": ""},
    )
    start = qutip.Qobj(np.outer(STATE, STATE)) & qutip.fock_dm(CUTOFF, 0)
    with np.errstate(all="ignore"):
        run = solver.run_from_experiment(
            start, edges(STEPS * parts), record.repeat(parts)[None], e_ops=paulis, measurement=True
        )
    return np.real(run.expect).T[::parts]


def main() -> None:
    given = case(device(), edges(), SHOTS)
    few, record = (*given[:3], given[3][:4]), given[3][0]
    in_fock_space = partial(follow, few, method="fock", cutoff=CUTOFF)
    ours, likelihood, hindsight, fock, *theirs = seconds(
        *(partial(follow, given, name) for name in ("bloch", "log_likelihood", "hindsight")),
        in_fock_space,
        *(partial(qutip_replay, record, parts) for parts in QUTIP_PARTS),
        repeats=3,
    )
    for name, time in (("bloch", ours), ("log_likelihood", likelihood), ("hindsight", hindsight)):
        report(f"reconstruct with t1, per shot: .{name}", 1e6 * time / SHOTS, "µs")
    report(f"fock, {CUTOFF} states / exact, per shot", fock / 4 / (ours / SHOTS))
    exact = follow(few)
    report("fock's largest error in the Bloch vector", np.abs(in_fock_space() - exact).max(), "")
    for parts, time in zip(QUTIP_PARTS, theirs, strict=True):
        name = f"QuTiP, {CUTOFF} states and {STEPS * parts:,} steps"
        report(f"{name} / exact, per shot", time / (ours / SHOTS))
        error = np.abs(qutip_replay(record, parts) - exact[0]).max()
        report(f"{name}: largest error (nan if it diverges)", error, "")

    photons = (PHOTONS, 1, 100, 500, 5000)
    taken = seconds(*(partial(follow, case(device(n), edges(), SHOTS)) for n in photons), repeats=3)
    for count, time in zip(photons[1:], taken[1:], strict=True):
        report(f"{count} photons / {PHOTONS}", time / taken[0])
    runs = (case(device(), np.arange(steps + 1) / 2, 16) for steps in (1000, 10_000))
    short, long = seconds(*(partial(follow, run) for run in runs), repeats=3)
    report("10,000 steps of 0.5/κ / 1,000", long / short)
