"""Times the tool beside rivals that are told the rank: HOOI and a randomised ST-HOSVD in NumPy, and TensorLy if installed."""
import argparse
import json
import subprocess
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

try:
    import tensorly.decomposition
except ImportError:
    tensorly = None

# Size, rank, signal-to-noise ratio in dB, and the share that is missing.
CASES = [(300, 20, 10, 0), (100, 10, 30, 0.9), (200, 10, 30, 0.98)]

# The columns that a sketch has beyond the rank, and the most power iterations that sharpen it.
OVERSAMPLING, MOST_POWERS = (0, 5, 10), 4

# An error counts as the same as ours up to this factor.
SAME_ERROR = 1.01

# After a run of so many seconds, a rival is neither run again nor given a slower setting.
PATIENCE = 10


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


def randomised_st_hosvd(data, rank, oversampling, powers):
    """Truncates one mode after another, each to the range of a random sketch. No unfolding is copied."""
    random, core, factors = np.random.default_rng(0), data, []
    for size in data.shape:
        unfolded = core.reshape(size, -1)
        basis = np.linalg.qr(random.normal(size=(size, min(rank + oversampling, size))))[0]
        for _ in range(powers):
            basis = np.linalg.qr(unfolded @ (basis.T @ unfolded).T)[0]
        small = basis.T @ unfolded
        rotation = np.linalg.eigh(small @ small.T)[1][:, -rank:]
        factors.append(basis @ rotation)
        core = small.T @ rotation  # The truncated mode goes last, which brings the next one to the front.
    return multiply(core.reshape([rank] * data.ndim), factors)


def tensorly_tucker(data, rank, svd, sweeps):
    """TensorLy's HOOI. It takes gaps as a mask, and needs numbers in their place."""
    gaps = np.isnan(data)
    given, mask = (np.where(gaps, np.nanmean(data), data), 1.0 - gaps) if gaps.any() else (data, None)
    return tensorly.tucker_to_tensor(tensorly.decomposition.tucker(
        given, [rank] * data.ndim, mask=mask, svd=svd, n_iter_max=sweeps, tol=0, random_state=0))


def rivals(has_gaps):
    """Each rival's name and its ladders of settings. The settings of a ladder take longer and longer."""
    yield "HOOI", [[imputing_hooi if has_gaps else hooi]]
    if not has_gaps:
        yield "Randomised ST-HOSVD", [
            [partial(randomised_st_hosvd, oversampling=extra, powers=powers) for powers in range(1, MOST_POWERS + 1)]
            for extra in OVERSAMPLING]
    if tensorly:
        sweeps = [25, 100, 400, 1600] if has_gaps else [1, 2, 4]
        yield f"TensorLy {tensorly.__version__}", [
            [partial(tensorly_tucker, svd="randomized_svd", sweeps=count) for count in sweeps]]


def ours(tool, data):
    """The fit and its time, without reading and writing, in the best of three fresh processes."""
    with tempfile.TemporaryDirectory() as folder:
        given, fitted = Path(folder, "data.npy"), Path(folder, "fit.npy")
        np.save(given, data)
        command = [tool, "complete", given, "--denoise", "--out", fitted, "--json"]
        seconds = min(json.loads(subprocess.check_output(command))["seconds"] for _ in range(3))
        return np.load(fitted), seconds


def timed(solver, data, rank, truth):
    start = time.perf_counter()
    estimate = solver(data, rank)
    return time.perf_counter() - start, np.linalg.norm(estimate - truth)


def theirs(ladders, run, our_error):
    """The time and error of the fastest setting that has our error, or else of the most accurate. The search is not charged."""
    tried = []
    for ladder in ladders:
        for solver in ladder:
            seconds, error = run(solver)
            tried.append((max(error, SAME_ERROR * our_error), seconds, error, solver))
            if error <= SAME_ERROR * our_error or seconds > PATIENCE:
                break

    # The best of three runs, or of as many as start within the patience.
    _, seconds, error, solver = min(tried, key=lambda one: one[:2])
    times = [seconds]
    while len(times) < 3 and sum(times) < PATIENCE:
        times.append(run(solver)[0])
    return min(times), error


def main(tool, cases):
    random = np.random.default_rng(0)
    print("| Task | Rival | Its time | Our time | Our speed | Our error ÷ its error |\n|---|---|---:|---:|---:|---:|")
    for size, rank, snr, missing in cases:
        truth = multiply(random.normal(size=[rank] * 3), [np.linalg.qr(random.normal(size=(size, rank)))[0] for _ in range(3)])
        data = truth + random.normal(size=truth.shape) * truth.std() / 10 ** (snr / 20)
        data[random.random(data.shape) < missing] = np.nan
        fit, seconds = ours(tool, data)
        error, run = np.linalg.norm(fit - truth), partial(timed, data=data, rank=rank, truth=truth)
        results = sorted((*theirs(ladders, run, error), name) for name, ladders in rivals(missing > 0))
        for its_seconds, its_error, name in results:
            print(f"| {size}³ of rank {rank} at {snr} dB, {missing:.0%} missing | {name} | {its_seconds:.3f} s "
                  f"| {seconds:.3f} s | {its_seconds / seconds:.2f}× | {error / its_error:.2f} |", flush=True)
    if not tensorly:
        print("\nTensorLy is not installed, so it was not run.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tool", nargs="?", default="bayestucker", help="the tool's path")
    parser.add_argument(
        "--case", nargs=4, type=float, action="append", metavar=("SIZE", "RANK", "DB", "MISSING"),
        help="a cube to use in place of the usual three, such as 60 5 10 0.5")
    given = parser.parse_args()
    main(given.tool, [(int(size), int(rank), int(snr), missing) for size, rank, snr, missing in given.case or CASES])
