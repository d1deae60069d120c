# Runs each sample project, with no argument and with a file. consume.sh runs the scripts.
source .ci/common.sh
enter_scratch "$WORK/samples"

for project in "$ROOT"/samples/*/*.csproj; do
    name=$(basename "$project" .csproj)
    echo "-- $name"
    dotnet run -c Release --no-build --project "$project"
    case $name in
        Quickstart | ExampleData | NightlyService) continue ;;
        SensorGaps | DataFrames) file=readings.csv ;;
        MriInpainting) file=scan.nii.gz && mv mri-results/damaged.nii.gz "$file" ;;
        *) file=readings.npy ;;
    esac
    dotnet run -c Release --no-build --project "$project" "$file"
done
