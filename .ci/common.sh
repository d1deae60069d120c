# Sourced by every step. .ci/run sets ROOT, the checkout, and WORK, a folder outside it.
set -euo pipefail

# Debian's own Python, which sees the packages of install.sh.
export PYTHON=/usr/bin/python3 PYTHONDONTWRITEBYTECODE=1
export CLONE=$WORK/clone
export FEED=$CLONE/artifacts/packages
export USER_HOME=$WORK/user

fail() {
    echo "error: $*" >&2
    exit 1
}

# For a second build of code that the step 'build' has analysed. MSBuild reads the variable, so commands stay as typed.
skip_analyzers() {
    export RunAnalyzers=false
}

# Works as a new user would: outside the checkout, with the packages of pack.sh and a package cache that started empty.
as_new_user() {
    [[ -d $FEED ]] || fail "There are no packages yet. Run the step 'pack' first."
    VERSION=$(basename "$FEED"/BayesTucker.IO.*.nupkg .nupkg)
    export VERSION=${VERSION#BayesTucker.IO.}
    export NUGET_PACKAGES=$USER_HOME/cache PATH=$USER_HOME/tools:$PATH
    DOTNET_ROOT=$(dirname "$(readlink -f "$(command -v dotnet)")")
    export DOTNET_ROOT
    cd "$USER_HOME"
}

# Enters a new folder that holds readings.npy, clean.npy and readings.csv.
enter_scratch() {
    rm -rf "$1"
    mkdir -p "$1"
    cd "$1"
    "$PYTHON" "$ROOT/.ci/readings.py" make
}
