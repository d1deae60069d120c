# Checks layout, code style and the analyzers' rules, and that the solution leaves no project out.
source .ci/common.sh

for project in $(git ls-files '*.csproj'); do
    grep -qF "$(basename "$project")" BayesTucker.sln || fail "$project is not in the solution, so nothing checks it."
done
dotnet format --verify-no-changes
dotnet format whitespace samples/Scripts --folder --verify-no-changes
