"""Times the kronecker model beside a plain version of it in NumPy. Usage: python3 benchmarks/numpy_kronecker.py BENCHMARKS TOOL

BENCHMARKS and TOOL are the commands that start the benchmarks and the tool, each as one argument.
"""
import json
import shlex
import subprocess
import sys
import tempfile
import time
from functools import reduce
from pathlib import Path

import numpy as np
from scipy.linalg import eigh

SHAPE, ORDERED, MISSING, SWEEPS, STRENGTH = (20, 60, 250), (2,), 0.2, 20, 10


def multiply(x, matrices):
    for matrix in matrices:
        x = (x.reshape(len(x), -1).T @ matrix.T).reshape(*x.shape[1:], -1)
    return x


def unfold(x, mode):
    return np.moveaxis(x, mode, 0).reshape(x.shape[mode], -1)


def distances(size):
    return np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


class Model:
    """The two terms in the basis that makes both diagonal."""

    def __init__(self, signal, noise):
        values, vectors = zip(*map(eigh, signal, noise))
        self.values, self.whiten = [np.maximum(own, 0) for own in values], [own.T for own in vectors]
        self.colour, self.spectrum = [np.linalg.inv(own) for own in self.whiten], reduce(np.multiply.outer, self.values) + 1

    def precision(self, x):
        return multiply(multiply(x, self.whiten) / self.spectrum, [own.T for own in self.whiten])

    def fill(self, x, gaps, steps):
        scale = gaps / multiply(1 / self.spectrum, [(own * own).T for own in self.whiten])
        residual, direction, size = -(gaps * self.precision(x)), 0, np.inf
        for _ in range(steps):
            size, last = np.vdot(residual, scale * residual), size
            if size < 1e-6 * gaps.sum():
                break
            direction = scale * residual + size / last * direction
            image = gaps * self.precision(direction)
            length = size / np.vdot(direction, image)
            x, residual = x + length * direction, residual - length * image
        return x

    def improved(self, tensors, mode, is_signal):
        ones = [np.ones(len(own)) for own in self.values]
        weights = reduce(np.multiply.outer, [own if is_signal and n != mode else ones[n] for n, own in enumerate(self.values)])
        scores = [multiply(x, self.whiten) / self.spectrum for x in tensors]
        seen = sum(unfold(weights * own, mode) @ unfold(own, mode).T for own in scores)
        expected = np.sqrt(unfold(weights / self.spectrum, mode).sum(1))
        scale = expected * (self.values if is_signal else ones)[mode]
        values, vectors = eigh(np.outer(scale, scale) * seen)
        root = self.colour[mode] @ (vectors / expected[:, None]) * np.maximum(values, 1e-12 * values[-1]) ** 0.25
        return root @ root.T


def shrunk(matrix, share, is_ordered):
    size, scales, lag = len(matrix), np.sqrt(np.outer(np.diag(matrix), np.diag(matrix))), distances(len(matrix))
    by_lag = np.bincount(lag.ravel(), (matrix / scales).ravel()) / np.where(np.arange(size), 2 * size, size)
    target = by_lag[lag] if is_ordered else np.eye(size)
    return (1 - share) * matrix + share * target * scales + 1e-6 * np.diag(matrix).mean() * np.eye(size)


def complete(data):
    random, gaps, centre, unit = np.random.default_rng(0), np.isnan(data), np.nanmean(data), np.nanstd(data)
    signal = [0.3 + 0.7 * np.exp(-distances(k) / max(2, k / 8)) if n in ORDERED else (1 + np.eye(k)) / 2 for n, k in enumerate(data.shape)]
    noise = [0.02 ** (1 / data.ndim) * np.eye(k) for k in data.shape]
    model, filled = Model(signal, noise), np.nan_to_num((data - centre) / unit)
    for sweep in range(SWEEPS):
        filled = model.fill(filled, gaps, 15 if sweep else 60)
        sample = multiply(random.normal(size=data.shape) * np.sqrt(model.spectrum), model.colour)
        tensors = filled, sample - model.fill(np.where(gaps, 0, sample), gaps, 30)
        for n, size in enumerate(data.shape):
            share = STRENGTH * size / (size + (~gaps).sum() / size)
            signal[n] = shrunk(model.improved(tensors, n, True), min(share / (1 if n in ORDERED else 10), 0.9), n in ORDERED)
            noise[n] = shrunk(model.improved(tensors, n, False), min(share, 0.9), n in ORDERED)
            model = Model(signal, noise)
    return centre + unit * model.fill(filled, gaps, 150)


def planted(random):
    """Two terms whose eigenvalues fall slowly along the first modes, and which are smooth along the last."""
    def term(decay, reach):
        roots = [np.linalg.qr(random.normal(size=(k, k)))[0] * np.arange(1, k + 1) ** -decay for k in SHAPE[:-1]]
        x = multiply(random.normal(size=SHAPE), [*roots, np.linalg.cholesky(np.exp(-distances(SHAPE[-1]) / reach))])
        return x / x.std()
    return term(0.8, 30) + 0.3 * term(0.2, 1)


def main(benchmarks, tool):
    random = np.random.default_rng(0)
    truth = planted(random)
    gaps = random.random(SHAPE) < MISSING
    data, start = np.where(gaps, np.nan, truth), time.perf_counter()
    error = np.sqrt(np.mean((complete(data) - truth)[gaps] ** 2))
    seconds = time.perf_counter() - start
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("data.npy", "truth.npy", "filled.npy")]
        np.save(files[0], data)
        np.save(files[1], truth)
        printed = subprocess.check_output([*shlex.split(benchmarks), "fullrank", *files[:2], str(error), *map(str, ORDERED)])
        ours, our_error, copies, growth = map(float, printed.split())
        command = ["complete", files[0], "--auto", "--family", "kronecker", "--out", files[2], "--json"]
        whole = json.loads(subprocess.check_output([*shlex.split(tool), *command]))["seconds"]
        whole_error = np.sqrt(np.mean((np.load(files[2]) - truth)[gaps] ** 2))
    print("| Run | Time | Speed | Error ÷ NumPy's |\n|---|---:|---:|---:|")
    for name, time_taken, reached in (("NumPy", seconds, error), ("The learner, to the same error", ours, our_error),
                                      ("`--auto --family kronecker`", whole, whole_error)):
        print(f"| {name} | {time_taken:.2f} s | {seconds / time_taken:.1f}× | {reached / error:.3f} |")
    print(f"\nThe learner holds {copies:.1f} copies of the tensor. Ten times the slices take {growth:.1f} times as long.")


if __name__ == "__main__":
    main(*sys.argv[1:])
