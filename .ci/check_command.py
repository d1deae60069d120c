"""Stands in for a command of the docs that would install something, need the reader's files or run for long.

It checks that what the command names exists: verbs, options, paths, packages and benchmarks.
"""
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT, FEED, VERSION = Path(os.environ["ROOT"]), Path(os.environ["FEED"]), os.environ["VERSION"]
BENCHMARKS = "benchmarks/BayesTucker.Benchmarks"
line = " ".join(sys.argv[1:])


def require(condition, complaint):
    if not condition:
        sys.exit(f"{line}: {complaint}")


def real(*command):
    environment = os.environ | {"PATH": os.environ["REAL_PATH"]}
    return subprocess.run(command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def value_of(words, *options):
    return next((value for option, value in zip(words, words[1:]) if option in options), None)


def lists(usage, word):
    return re.search(rf"(?<![\w-]){re.escape(word)}(?![\w-])", usage)


def dotnet(words):
    own = words[:words.index("--")] if "--" in words else words
    verbs = real("dotnet", "--help").stdout
    require(re.search(rf"^ +{re.escape(words[0])}  ", verbs, re.M) or words[0] in ("add", "docfx", "--version"), "no such verb.")
    for word in own:
        if re.search(r"(^|/)artifacts/\w+/?$", word):
            require(Path(word).name == FEED.name or words[0] in ("pack", "publish"), f"the packages are in artifacts/{FEED.name}.")
        elif re.match(r"(src|tests|samples|benchmarks)/", word) and "/bin/" not in word:
            require((ROOT / word).exists(), f"{word} is not in the repository.")
        elif re.fullmatch(r"BayesTucker(\.[A-Z]\w*)?", word):
            version = value_of(own, "--version") or VERSION
            require((FEED / f"{word}.{version}.nupkg").exists(), f"there is no package {word} {version}.")

    if words[0] == "run" and BENCHMARKS in own:
        usage = real("dotnet", ROOT / BENCHMARKS / "bin/Release/net10.0/BayesTucker.Benchmarks.dll").stdout
        for name in words[len(own) + 1:][:1]:
            require(re.search(rf"^  {re.escape(name)} ", usage, re.M), f"there is no benchmark {name}.")
    if words[0] == "new" and (folder := value_of(own, "-o", "--output", "-n", "--name")):
        os.makedirs(folder, exist_ok=True)


def bayestucker(words):
    require(lists(real("bayestucker", "--help").stdout, words[0]), "no such verb.")
    usage = real("bayestucker", words[0], "--help").stdout
    for option in (word for word in words if word.startswith("--")):
        require(lists(usage, option), f"{words[0]} has no option {option}.")


def mpirun(words):
    programs = [k for k, word in enumerate(words) if word in CHECKS]
    require(programs, "it starts no known program.")
    check(words[programs[0]:])


def apt(words):
    require(words[0] in ("install", "update"), "only install and update are known.")
    for package in (word for word in words[1:] if not word.startswith("-")):
        require(real("apt-cache", "show", package).returncode == 0, f"there is no package {package}.")


def git(words):
    require(words[0] == "clone", "only clone is known.")
    os.makedirs(Path(words[-1]).name.removesuffix(".git"), exist_ok=True)


def check(words):
    require(words[0] in CHECKS, f"there is no check for {words[0]}.")
    CHECKS[words[0]](words[1:])


CHECKS = {"dotnet": dotnet, "bayestucker": bayestucker, "mpirun": mpirun, "apt-get": apt, "apt": apt, "git": git, "sudo": check}
check(sys.argv[1:])
print(f"  checked, not run: {line}", file=sys.stderr)
