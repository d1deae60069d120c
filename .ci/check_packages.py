"""Checks that a folder holds our packages and no others, each with its README, docs and symbols."""
import re
import sys
from pathlib import Path
from zipfile import ZipFile

TOOL = "BayesTucker.Cli"

# The most megabytes that each download may have. The tool's own package only points to one for each platform.
LIMITS = {"BayesTucker": 1, "BayesTucker.IO": 1, "BayesTucker.Mpi": 1, "BayesTucker.Plots": 1, TOOL: 1}
LIMITS |= {f"{TOOL}.{platform}": 35 for platform in ("linux-x64", "linux-musl-x64", "win-x64", "osx-arm64", "any")}

packages = {re.sub(r"\.\d+\.\d+\.\d+.*", "", path.name): path for path in Path(sys.argv[1]).glob("*.nupkg")}
assert packages.keys() == LIMITS.keys(), f"The packages are {sorted(packages)}."

for name, path in sorted(packages.items()):
    megabytes = path.stat().st_size / 1e6
    print(f"{path.name}: {megabytes:.2f} MB")
    assert megabytes <= LIMITS[name], f"{name} is larger than {LIMITS[name]} MB."

    package = ZipFile(path)
    files, needed = package.namelist(), {"README.md"}
    if name != TOOL:
        assembly = TOOL if name.startswith(TOOL) else name
        files += ZipFile(path.with_suffix(".snupkg")).namelist()
        needed |= {f"{assembly}.dll", f"{assembly}.xml", f"{assembly}.pdb"}
    missing = needed - {Path(file).name for file in files}
    assert not missing, f"{name} lacks {missing}."
    assert b' commit="' in package.read(f"{name}.nuspec"), f"{name} does not name its commit."
    if name.endswith("musl-x64"):
        launchers = [package.read(file) for file in package.namelist() if Path(file).name == TOOL]
        assert launchers and all(b"/lib/ld-musl-" in launcher for launcher in launchers), f"{name} cannot start on Alpine."
