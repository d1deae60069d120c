#!/usr/bin/env bash
# Installs Intel's MKL from conda-forge into artifacts/mkl, unless it is there, and prints the library's path. Linux x64 only.
# export BAYESTUCKER_MKL=$(benchmarks/mkl.sh)
set -euo pipefail

prefix=$(cd "$(dirname "$0")/.." && pwd)/artifacts/mkl
library=$prefix/lib/libmkl_rt.so

# The mark is written last, so that an installation that was cut short is made again.
if [[ ! -f $prefix/installed ]]; then
    if ! command -v micromamba >/dev/null; then
        echo "error: fetching MKL needs micromamba. Install it, or set BAYESTUCKER_MKL to the path of your own mkl_rt." >&2
        exit 1
    fi

    rm -rf "$prefix"
    micromamba create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge mkl >&2
    [[ -f $library ]] || { echo "error: conda-forge's mkl has no $library." >&2; exit 1; }
    touch "$prefix/installed"
fi

echo "$library"
