# Packs the last commit from a clone of a git URL, checks the packages, and installs the tool for a new user.
source .ci/common.sh

rm -rf "$CLONE" "$USER_HOME"
git -c advice.detachedHead=false clone --quiet "file://$ROOT" "$CLONE"
(cd "$CLONE" && skip_analyzers && dotnet pack -c Release)
"$PYTHON" .ci/check_packages.py "$FEED"

if [[ -z $(git status --porcelain -- src ./*.props) ]]; then
    library=src/BayesTucker/bin/Release/net10.0/BayesTucker.dll
    cmp "$library" "$CLONE/$library" || fail "One commit gave different libraries in two folders."
    echo "The checkout and its clone give the same library, byte for byte."
else
    echo "The checkout has changes that are not in the packages, so the two builds are not compared."
fi

mkdir "$USER_HOME"
sed "s|../../artifacts/packages|$FEED|" samples/Scripts/nuget.config >"$USER_HOME/nuget.config"
as_new_user
dotnet tool install BayesTucker.Cli --tool-path tools
