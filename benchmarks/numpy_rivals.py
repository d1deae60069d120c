"""Times the tool beside HOOI in NumPy, which is told the rank. Usage: python3 benchmarks/numpy_rivals.py [TOOL]"""
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

# Size, rank, signal-to-noise ratio in dB, and the share that is missing.
CASES = [(300, 20, 10, 0), (100, 10, 30, 0.9), (200, 10, 30, 0.98)]


def multiply(x, matrices, skip=None):
    for n, matrix in enumerate(matrices):
        if n != skip:
            before, after = x.shape[:n], x.shape[n + 1:]
            flat = matrix @ x.reshape(-1, x.shape[n], int(np.prod(after))) if after else x.reshape(-1, x.shape[n]) @ matrix.T
            x = flat.reshape(*before, -1, *after)
    return x


def subspace(x, mode, rank):
    unfolded = np.moveaxis(x, mode, 0).reshape(x.shape[mode], -1)
    return np.ascontiguousarray(np.linalg.eigh(unfolded @ unfolded.T)[1][:, -rank:])


def sweep(x, factors):
    """Updates the factors in place, and returns the core."""
    for n, factor in enumerate(factors):
        factors[n] = subspace(multiply(x, [u.T for u in factors], skip=n), n, factor.shape[1])
    return multiply(x, [u.T for u in factors])


def hooi(data, rank):
    factors, energy = [subspace(data, n, rank) for n in range(data.ndim)], 0
    for _ in range(100):
        core = sweep(data, factors)
        gain, energy = np.vdot(core, core) - energy, np.vdot(core, core)
        if gain < 1e-6 * energy:
            break
    return multiply(core, factors)


def imputing_hooi(data, rank):
    """Refills the gaps after each sweep."""
    gaps = np.isnan(data)
    filled = np.where(gaps, np.nanmean(data), data)
    factors, misfit = [subspace(filled, n, rank) for n in range(data.ndim)], np.inf
    for _ in range(2000):
        estimate = multiply(sweep(filled, factors), factors)
        filled = np.where(gaps, estimate, data)
        previous, misfit = misfit, np.linalg.norm(filled - estimate)
        if previous - misfit < 1e-4 * misfit:
            break
    return estimate


def ours(tool, data):
    """The fit and its time, without reading and writing, in the best of three fresh processes."""
    with tempfile.TemporaryDirectory() as folder:
        given, fitted = Path(folder, "data.npy"), Path(folder, "fit.npy")
        np.save(given, data)
        command = [tool, "complete", given, "--denoise", "--out", fitted, "--json"]
        seconds = min(json.loads(subprocess.check_output(command))["seconds"] for _ in range(3))
        return np.load(fitted), seconds


def theirs(data, rank):
    """The best of three runs, or the first if it takes over ten seconds."""
    times = []
    while len(times) < 3 and sum(times) < 10:
        start = time.perf_counter()
        estimate = (imputing_hooi if np.isnan(data).any() else hooi)(data, rank)
        times.append(time.perf_counter() - start)
    return estimate, min(times)


def main(tool="bayestucker"):
    random = np.random.default_rng(0)
    print("| Task | NumPy's time | Our time | Our speed | Our error ÷ NumPy's |\n|---|---:|---:|---:|---:|")
    for size, rank, snr, missing in CASES:
        truth = multiply(random.normal(size=[rank] * 3), [np.linalg.qr(random.normal(size=(size, rank)))[0] for _ in range(3)])
        data = truth + random.normal(size=truth.shape) * truth.std() / 10 ** (snr / 20)
        data[random.random(data.shape) < missing] = np.nan
        (fit, seconds), (rival, rival_seconds) = ours(tool, data), theirs(data, rank)
        error = np.linalg.norm(fit - truth) / np.linalg.norm(rival - truth)
        print(f"| {size}³ of rank {rank} at {snr} dB, {missing:.0%} missing | {rival_seconds:.2f} s | {seconds:.2f} s "
              f"| {rival_seconds / seconds:.1f}× | {error:.2f} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
