# Runs the shell commands of the README and the tutorial as typed, in the clone that pack.sh made.
source .ci/common.sh
[[ -d $FEED ]] || fail "There are no packages yet. Run the step 'pack' first."
DOTNET_ROOT=$(dirname "$(readlink -f "$(command -v dotnet)")")
export DOTNET_ROOT
cd "$CLONE"
skip_analyzers

# The steps 'test' and 'pack' have run these two commands word for word, and each takes minutes.
dotnet() {
    [[ $* == "test -c Release" || $* == "pack -c Release" ]] || command dotnet "$@"
}
export -f dotnet

for page in README.md docs/tutorial.md; do
    echo "-- $page"
    rm -rf tools example
    bash -euxo pipefail -c "$(sed -n '/^```sh$/,/^```$/{/^```/!p}' "$page")"
done
[[ -s example/report.html && -s example/filled.csv ]] || fail "The tutorial wrote no report or no table."
