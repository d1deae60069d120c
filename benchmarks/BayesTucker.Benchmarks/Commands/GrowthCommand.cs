using BayesTucker.Benchmarks.Fits;
using BayesTucker.Benchmarks.Paper;
using BayesTucker.IO;
using BayesTucker.Kernels;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class GrowthCommand : ICommand
{
    public string Name => "growth";

    public string Summary => "Time and memory at ten times the data, for the neighbour models, unmixing and reading.";

    public int Run(string[] arguments)
    {
        var folder = Directory.CreateTempSubdirectory("bayestucker-");
        Markdown.Table(
            "Growth", "The last two columns are at ten times the size.", "Job", "Time", "Time ratio", "Allocation ratio");
        Compare("Series model, 4,000 hours of 36 channels", times => Filling(NeighbourCase.Series(4000 * times, 36)));
        Compare("Field model, 240 × 240 cells", times => Filling(NeighbourCase.Field(240 * times, 240)));
        Compare(
            "Unmixing, 20 samples of 200 × 60", times => Calling(Readings.Mixtures(20 * times, 0), data => Tucker.Unmix(data)));
        foreach (string name in (string[])["table.csv", "table.xlsx", "grid.nc"])
        {
            Compare(
                $"Reading {name}, 30,000 values",
                times => Reading(Path.Combine(folder.FullName, $"{times}{name}"), 1000 * times));
        }

        folder.Delete(recursive: true);
        Console.WriteLine();
        foreach (double missing in (double[])[0, 0.2])
        {
            var mixtures = Readings.Mixtures(60, missing);
            double[] seconds = Timing.Best([() => Tucker.Complete(mixtures), () => Tucker.Unmix(mixtures)], secondsEach: 1);
            Console.WriteLine($"Unmixing 60 samples, {missing:P0} missing, takes {seconds[1] / seconds[0]:F1}× the Tucker fit.");
        }

        var year = Readings.Series(8760, 300);
        Console.WriteLine(
            "An automatic fit of 300 channels over a year of hours takes " +
            $"{Measure(() => Tucker.CompleteAuto(year).Fill(year)).Seconds:F0} s.");
        return 0;
    }

    private static void Compare(string job, Func<int, Action> prepare)
    {
        var small = prepare(1);
        var (one, ten) = (Enumerable.Range(0, 4).Select(_ => Measure(small)).Min(), Measure(prepare(10)));
        Markdown.Row(job, Timing.Format(one.Seconds), $"{ten.Seconds / one.Seconds:F1}", $"{ten.Bytes / one.Bytes:F1}");
    }

    private static (double Seconds, double Bytes) Measure(Action job)
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        return (Timing.Seconds(job, calls: 1), GC.GetTotalAllocatedBytes(precise: true) - before);
    }

    private static Action Calling(DenseTensor data, Action<DenseTensor> job) => () => job(data);

    private static Action Filling(NeighbourCase readings) => () =>
    {
        using var workspace = new Workspace();
        readings.Learn(workspace)(workspace);
    };

    private static Action Reading(string path, int hours)
    {
        TensorFile.Write(path, Readings.Series(hours, 30));
        return () => TensorFile.Read(path);
    }
}
