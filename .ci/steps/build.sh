# Builds the checkout once for all steps, with the analyzers on tests, samples and benchmarks too. Every warning is an error.
source .ci/common.sh

# What was built outside CI counts as up to date, but holds this folder's paths and may not have met the analyzers.
dotnet build -c Release --no-incremental
