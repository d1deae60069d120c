"""Checks that a folder holds the five packages and no others, each with its README, docs and symbols."""
import sys
from pathlib import Path
from zipfile import ZipFile

# The most megabytes that each download may have.
LIMITS = {"BayesTucker": 1, "BayesTucker.IO": 1, "BayesTucker.Mpi": 1, "BayesTucker.Plots": 1, "BayesTucker.Cli": 35}

packages = {path.name.rsplit(".", 4)[0]: path for path in Path(sys.argv[1]).glob("*.nupkg")}
assert packages.keys() == LIMITS.keys(), f"The packages are {sorted(packages)}."

for name, path in sorted(packages.items()):
    megabytes = path.stat().st_size / 1e6
    print(f"{path.name}: {megabytes:.2f} MB")
    assert megabytes <= LIMITS[name], f"{name} is larger than {LIMITS[name]} MB."

    package, symbols = ZipFile(path), ZipFile(path.with_suffix(".snupkg"))
    files = {Path(file).name for file in package.namelist() + symbols.namelist()}
    missing = {"README.md", f"{name}.dll", f"{name}.xml", f"{name}.pdb"} - files
    assert not missing, f"{name} lacks {missing}."
    assert b' commit="' in package.read(f"{name}.nuspec"), f"{name} does not name its commit."
