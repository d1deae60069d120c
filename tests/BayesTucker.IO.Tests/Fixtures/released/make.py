"""Records beside it what release 0.1.0 promised: its public members, its flags, and models that it saved.

    python3 make.py 'dotnet PATH/BayesTucker.Cli.dll'

The argument runs the tool built from the released commit. ReleaseTests checks each build against these files.
"""
import os
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

COMMIT = "86d4588"
MODELS = {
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
    return output(*shlex.split(sys.argv[1]), *words)


def flags(page):
    """Each flag on a page of help, followed by the words that it accepts."""
    for names, value in re.findall(r"^  (-[^\s,]+(?:, -[^\s,]+)*)(?: <(\S+)>)?", page, re.M):
        for name in names.split(", "):
            yield " ".join([name, *(word for word in value.split("|") if word.islower())])


def drifting(seed):
    random = np.random.default_rng(seed)
    i, j, k = np.indices((8, 16, 12))
    x = np.sin(0.7 * i + 0.3 * j + 0.25 * k) + 0.1 * random.standard_normal(i.shape).cumsum(1).cumsum(2) * (1 + (i == 2))
    x[random.random(x.shape) < 0.4] = np.nan
    x[random.random(x.shape[:2]) < 0.15] = np.nan
    return x


for library in "BayesTucker", "BayesTucker.IO", "BayesTucker.Plots", "BayesTucker.Mpi":
    members = output("git", "-C", here, "show", f"{COMMIT}:src/{library}/PublicAPI.Shipped.txt")
    (here / f"{library}.api.txt").write_text(members)

overview = tool("--help")
lines = [f"bayestucker {flag}" for flag in flags(overview)]
for verb in re.findall(r"^  (\w+) <", overview, re.M):
    lines += [f"{verb} {flag}" for flag in flags(tool(verb, "--help"))]
(here / "flags.txt").write_text("\n".join(lines) + "\n")

random = np.random.default_rng(1)
i, j, k = np.indices((5, 12, 10))
noisy = 0.5 + np.sin(0.7 * i + 0.3 * j + 0.25 * k) + 0.05 * random.standard_normal(i.shape)
gappy = np.where(random.random(i.shape) < 0.25, np.nan, noisy)
spiky = gappy + (random.random(i.shape) < 0.03) * 3 + (i == 2) * 0.2 * random.standard_normal(i.shape)
sites = "Aachen", "Bern", "Genève", "Köln", "Zürich"

with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for name, values in ("noisy", noisy), ("gappy", gappy), ("spiky", spiky), *((f"drifting{n}", drifting(n)) for n in (1, 3)):
        np.save(name, values)
    rows = [f"{sites[s]},2024-03-{d + 1:02},{h + 6},{x}\n" for (s, d, h), x in np.ndenumerate(gappy) if not np.isnan(x)]
    Path("table.csv").write_text("site,day,hour,ppm\n" + "".join(rows), encoding="utf-8")
    for name, command in MODELS.items():
        tool(*command.split(), "--threads", "1", "--model", here / f"{name}.npz")
        tool("export", here / f"{name}.npz", "--out", "mean.npy", "--std", "std.npy")
        np.savez(here / f"{name}.exported.npz", mean=np.load("mean.npy"), std=np.load("std.npy"))
