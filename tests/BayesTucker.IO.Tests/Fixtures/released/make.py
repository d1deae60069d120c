"""Records beside it what each release promised: its public members, its flags, and models that it saved.

    python3 make.py COMMIT 'dotnet PATH/BayesTucker.Cli.dll'

COMMIT is one of RELEASES, and the second argument runs the tool built from it. Its members and flags are added to those of
the other releases. The tests in BayesTucker.Cli.Tests/Released check each build against these files.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

FIRST_MODELS = {
    "defaults": "complete gappy.npy",
    "complete-data": "decompose noisy.npy",
    "auto": "complete spiky.npy --auto",
    "auto-outages": "complete drifting1.npy --auto",  # calibrated apart for whole missing fibres
    "auto-two-models": "complete drifting3.npy --auto",
    "exact": "complete gappy.npy --method exact --max-rank 3",
    "laplace-smooth-robust": "complete spiky.npy --prior laplace --smooth 1,2 --noise slice,robust",
    "labelled": "complete table.csv",
}
here = Path(__file__).resolve().parent


def output(*words):
    return subprocess.run(words, check=True, capture_output=True, encoding="utf-8").stdout


def tool(*words):
    return output(*shlex.split(sys.argv[2]), *words)


def flags(page):
    """Each flag on a page of help, followed by the words that it accepts."""
    for names, value in re.findall(r"^  (-[^\s,]+(?:, -[^\s,]+)*)(?: <?([^\s>]+)>?)?", page, re.M):
        for name in names.split(", "):
            yield " ".join([name, *(word for word in value.split("|") if word.islower())])


def add_lines(name, lines):
    path = here / name
    known = path.read_text().splitlines() if path.exists() else []
    path.write_text("\n".join(dict.fromkeys(known + lines)) + "\n")


def record_promises(commit):
    for library in "BayesTucker", "BayesTucker.IO", "BayesTucker.Plots", "BayesTucker.Mpi":
        for part in "Shipped", "Unshipped":
            members = output("git", "-C", here, "show", f"{commit}:src/{library}/PublicAPI.{part}.txt")
            add_lines(f"{library}.api.txt", members.splitlines())

    overview = tool("--help")
    add_lines("flags.txt", [f"bayestucker {flag}" for flag in flags(overview)])
    for verb in re.findall(r"^  (\w+) <", overview, re.M):
        add_lines("flags.txt", [f"{verb} {flag}" for flag in flags(tool(verb, "--help"))])


def export(name, **arrays):
    tool("export", here / f"{name}.npz", "--out", "mean.npy", "--std", "std.npy")
    np.savez(here / f"{name}.exported.npz", mean=np.load("mean.npy"), std=np.load("std.npy"), **arrays)


def drifting(seed):
    random = np.random.default_rng(seed)
    i, j, k = np.indices((8, 16, 12))
    x = np.sin(0.7 * i + 0.3 * j + 0.25 * k) + 0.1 * random.standard_normal(i.shape).cumsum(1).cumsum(2) * (1 + (i == 2))
    x[random.random(x.shape) < 0.4] = np.nan
    x[random.random(x.shape[:2]) < 0.15] = np.nan
    return x


def format1():
    random = np.random.default_rng(1)
    i, j, k = np.indices((5, 12, 10))
    noisy = 0.5 + np.sin(0.7 * i + 0.3 * j + 0.25 * k) + 0.05 * random.standard_normal(i.shape)
    gappy = np.where(random.random(i.shape) < 0.25, np.nan, noisy)
    spiky = gappy + (random.random(i.shape) < 0.03) * 3 + (i == 2) * 0.2 * random.standard_normal(i.shape)
    sites = "Aachen", "Bern", "Genève", "Köln", "Zürich"
    for name, values in ("noisy", noisy), ("gappy", gappy), ("spiky", spiky), *((f"drifting{n}", drifting(n)) for n in (1, 3)):
        np.save(name, values)
    rows = [f"{sites[s]},2024-03-{d + 1:02},{h + 6},{x}\n" for (s, d, h), x in np.ndenumerate(gappy) if not np.isnan(x)]
    Path("table.csv").write_text("site,day,hour,ppm\n" + "".join(rows), encoding="utf-8")
    for name, command in FIRST_MODELS.items():
        tool(*command.split(), "--threads", "1", "--model", here / f"{name}.npz")
        export(name)


def with_gaps(x, random, share, outages=0):
    x = np.where(random.random(x.shape) < share, np.nan, x)
    for _ in range(outages):
        start = random.integers(len(x) - 8)
        x[start:start + 8, random.integers(x.shape[1])] = np.nan
    return x


def sensors(random, steps):
    """Four channels with a daily cycle, which share their weather."""
    x = np.zeros((steps, 4))
    for t in range(1, steps):
        x[t] = 0.9 * x[t - 1] + 0.3 * random.standard_normal() + 0.2 * random.standard_normal(4)
    return x + np.sin(2 * np.pi * np.arange(steps)[:, None] / 24 + np.arange(4))


def mixed_units(random):
    return with_gaps(sensors(random, 240) * [1, 10, 100, 1000], random, 0.1, 6)


def concentrations(random):
    return with_gaps(np.exp(sensors(random, 240)), random, 0.1, 6)


def half_noise(random):
    x = sensors(random, 160)
    return with_gaps(x + 1.6 * random.standard_normal(x.shape) * (np.arange(4) >= 2), random, 0.15, 8)


def turning(random):
    """Three channels whose correlations change sign over time."""
    common, t = random.standard_normal(320), np.arange(320)
    for k in t[1:]:
        common[k] += 0.7 * common[k - 1]
    x = common[:, None] * np.cos(0.75 * np.pi * t[:, None] / 320 * np.arange(3)) + 0.1 * random.standard_normal((320, 3))
    return with_gaps(x, random, 0.12, 4)


def terrain(random):
    frequency = np.hypot(*np.meshgrid(np.fft.fftfreq(28), np.fft.fftfreq(32)))
    x = np.fft.ifft2(np.fft.fft2(random.standard_normal(frequency.shape)) / (0.01 + frequency**2)).real
    return with_gaps(x, random, 0.3)


def rings(random):
    i, j = np.indices((64, 62))
    radii = np.arange(0, 50, 1.5)
    x = np.interp(np.hypot(i - 30, j - 29), radii, random.standard_normal(len(radii))) + 0.01 * random.standard_normal(i.shape)
    return with_gaps(x, random, 0.3)


def blend(name, data, rows, weighted, described="", options=""):
    """Fits the first rows, and keeps all of them for an update. The given members must have weight."""
    np.save("first.npy", data[:rows])
    fit = tool("complete", "first.npy", "--auto", *options.split(), "--threads", "1", "--json", "--model", here / f"{name}.npz")
    auto = json.loads(fit)["auto"]
    weights = {trial["name"]: trial["weight"] for trial in auto["tests"][0]["trials"]}
    assert all(weights[member] > 0.1 for member in weighted.split()), (name, weights)
    assert any(described in reason for reason in auto["reasons"]), (name, auto["reasons"])
    export(name, data=data)


def components(random):
    """Two substances, and one standard, which earns a warning."""
    def peaks(size, centres):
        return np.exp(-((np.arange(size)[:, None] - centres) / 2.5) ** 2)

    amounts = random.random((11, 2)) + 0.1
    x = np.einsum("ir,jr,kr->ijk", amounts, peaks(12, [3, 8]), peaks(10, [6, 3])) + 0.005 * random.standard_normal((11, 12, 10))
    x[:, 11] = np.nan
    np.save("mixtures.npy", x[:8])
    np.save("new.npy", x[8:])
    Path("known.csv").write_text("sample,dye\n0,2.5\n")
    path = here / "components.npz"
    found = tool("unmix", "mixtures.npy", "--known", "known.csv", "--assign", "dye=1", "--json", "--model", path)
    measured = tool("quantify", path, "new.npy", "--json")
    np.save(here / "components.new.npy", x[8:])
    kept = {"samples": json.loads(measured)["samples"], "warnings": json.loads(found)["warnings"]}
    (here / "components.exported.json").write_text(json.dumps(kept, indent=1) + "\n")


def format2():
    seeded = np.random.default_rng
    blend("series", mixed_units(seeded(1)), 216, "series")
    blend("series-log", concentrations(seeded(2)), 216, "series", "on the logarithms", "--transform log")
    blend("series-regimes", turning(seeded(1)), 300, "series", "relations that change")
    blend("line-and-average", half_noise(seeded(26)), 144, "interpolation average")
    blend("field", terrain(seeded(1)), 30, "field")
    blend("field-local", rings(seeded(0)), 60, "field", "adapted to the local direction")
    np.save("volume.npy", drifting(1))
    tool("complete", "volume.npy", "--block", "8", "--overlap", "2", "--threads", "1", "--model", here / "blocks.npz")
    export("blocks")
    components(seeded(1))


RELEASES = {"86d4588": format1, "761a208": format2}

make_models = RELEASES[sys.argv[1]]
record_promises(sys.argv[1])
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    make_models()
