"""`make` writes the files that the docs and the main job read; `check` tests the job's filled.npy and std.npy."""
import sys

import numpy as np

NOISE = 0.1

random = np.random.default_rng(1)
factors = [random.normal(size=shape) for shape in [(20, 2), (30, 3), (40, 3)]]
signal = np.einsum("abc,ia,jb,kc->ijk", random.normal(size=(2, 3, 3)), *factors)
clean = signal + NOISE * random.normal(size=signal.shape)
gaps = random.random(signal.shape) < 0.3


def make():
    np.save("clean.npy", clean)
    np.save("readings.npy", np.where(gaps, np.nan, clean))
    with open("readings.csv", "w") as table:
        table.write("sensor,day,hour,value\n")
        table.writelines(f"{i},{j},{k},{clean[i, j, k]:.5f}\n" for i, j, k in np.argwhere(~gaps))


def check():
    filled, std = np.load("filled.npy"), np.load("std.npy")
    error = np.sqrt(np.mean((filled - signal)[gaps] ** 2))
    coverage = np.mean((abs(filled - clean) <= 1.96 * std)[gaps])
    print(f"Error in the gaps: {error:.4f}. Coverage of the 95% intervals: {coverage:.1%}.")
    assert np.array_equal(filled[~gaps], clean[~gaps]), "An observed entry changed."
    assert error < NOISE / 4, "The filled values are not well below the noise."
    assert 0.93 < coverage < 0.97, "The intervals have the wrong width."


{"make": make, "check": check}[sys.argv[1]]()
