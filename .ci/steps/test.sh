# Runs every test with none skipped, and then the kernels' tests on each narrower vector width.
source .ci/common.sh

BAYESTUCKER_DATA=$(realpath -m "${BAYESTUCKER_DATA:-../shared/data}")
[[ -d $BAYESTUCKER_DATA ]] || fail "The public data is not in $BAYESTUCKER_DATA. Set BAYESTUCKER_DATA to its folder."
BAYESTUCKER_MKL=${BAYESTUCKER_MKL:-$(benchmarks/mkl.sh)}
export BAYESTUCKER_DATA BAYESTUCKER_MKL

# MKL's idle threads would spin for 0.2 s after each call, on cores that other tests are waiting for.
export KMP_BLOCKTIME=0

rm -rf "$WORK/results"
dotnet test -c Release --logger trx --results-directory "$WORK/results/all"
for narrower in DOTNET_EnableAVX512 DOTNET_EnableAVX2; do
    echo "With $narrower=0:"
    dotnet test tests/BayesTucker.Tests -c Release --no-build --environment "$narrower=0" \
        --filter 'FullyQualifiedName~.Kernels.|FullyQualifiedName~.Observations.' \
        --logger trx --results-directory "$WORK/results/$narrower"
done
"$PYTHON" .ci/count_tests.py "$WORK/results"
