# Runs the main job from the packages: in the tool, a new console app, both scripts, and a Native AOT program.
source .ci/common.sh
as_new_user

fills_readings() {
    echo "-- $1"
    shift
    "$@"
    "$PYTHON" "$ROOT/.ci/readings.py" check
    rm filled.npy std.npy
}

enter_scratch "$USER_HOME/job"
fills_readings "The tool" bayestucker complete readings.npy --out filled.npy --std std.npy --report report.html

dotnet new console --output app --no-restore
dotnet add app package BayesTucker.IO --version "$VERSION" --no-restore
grep -v '^#:' "$CLONE/samples/Scripts/complete.cs" >app/Program.cs
fills_readings "A new console app" dotnet run -c Release --project app readings.npy

# The scripts also run with no argument. F# remembers where it found a package, and is told to look again.
cp "$CLONE"/samples/Scripts/complete.{cs,fsx} .
fills_readings "The C# script" dotnet run complete.cs readings.npy
dotnet run complete.cs
fills_readings "The F# script" dotnet fsi --clearResultsCache complete.fsx readings.npy
dotnet fsi complete.fsx

echo "-- Native AOT"
mkdir aot
cp "$ROOT/.ci/Aot.proj" aot/Aot.csproj
cp "$ROOT/.ci/Aot.cs" aot
dotnet publish aot -p:BayesTuckerVersion="$VERSION" --output native
native/Aot "$ROOT/tests/BayesTucker.IO.Tests/Fixtures/plain.h5"
