# Builds the API reference with the commands of docs/library.md. A warning is an error.
source .ci/common.sh

dotnet tool restore
dotnet docfx docs/api/docfx.json --warningsAsErrors --logLevel warning
[[ -f artifacts/api/BayesTucker.Tucker.html ]] || fail "The reference has no page for the class Tucker."
