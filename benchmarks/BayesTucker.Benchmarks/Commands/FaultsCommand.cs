using BayesTucker.Benchmarks.Paper;
using BayesTucker.IO;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class FaultsCommand : ICommand
{
    private const int Trials = 40, RunLength = 24;

    private static readonly string[] Tables = ["chlorine", "electricity", "meteo", "solar", "rivers", "pedestrian", "bus"];
    private static readonly TuckerOptions ByRow = new() { Time = new(0) };

    public string Name => "faults";

    public string Summary => "FOLDER: what screening finds in real tables, as they are and with faults put in, and its cost.";

    public int Run(string[] arguments)
    {
        if (arguments is not [var folder])
        {
            Console.Error.WriteLine($"Usage: {Name} {Summary}");
            return 2;
        }

        Markdown.Table(
            "Screening", $"Each kind of fault is put in at {Trials} random places, one at a time.", "Table", "Flagged as it is",
            "Spike of 15 deviations", "Spike of 5", "Error code", $"Frozen for {RunLength} steps", "Time over the fit's");
        foreach (string name in Tables)
        {
            Measure(name, TensorFile.Read(Path.Combine(folder, "corpus", $"{name}.npz")).ToDense());
        }

        DenseTensor Probe(string name) => TensorFile.Read(Path.Combine(folder, "sonde", $"{name}.csv")).ToDense();
        var raw = Probe("raw");
        var found = Tucker.Screen(raw, ByRow).Flags(raw).Storage.Zip(Probe("corrected").Storage)
            .Where(pair => pair.First != (int)ReadingFlag.Filled)
            .ToLookup(pair => double.IsNaN(pair.Second), pair => pair.First > 0 ? 1.0 : 0);
        Console.WriteLine(
            $"\nRiver probe: {found[true].Average():P1} of the rejected readings, {found[false].Average():P2} of the rest.");
        return 0;
    }

    private static void Measure(string name, DenseTensor table)
    {
        var (random, steps, channels) = (new Random(0), table.Shape[0], table.Shape[1]);
        double Hits(int length, Func<double[], int, double> fault) => Enumerable.Range(0, Trials).Average(_ =>
        {
            int channel = random.Next(channels), start = random.Next(1, steps - length - 1);
            double[] values = [.. Enumerable.Range(0, steps).Select(t => table[t, channel]).Where(double.IsFinite)];
            start %= values.Length - length - 1;
            Array.Fill(values, fault(values, start), start, length);
            var alone = DenseTensor.Wrap(values, [values.Length, 1]);
            return Tucker.Screen(alone, ByRow).BadReadings.Any(bad => bad.Index[0] == start + (length / 2)) ? 1.0 : 0;
        });
        Func<double[], int, double> Spike(double size) => (x, t) =>
            x[t] + (((2 * random.Next(2)) - 1) * size * x.StandardDeviation());

        var gappy = DenseTensor.FromFunction([steps, channels], i => random.Next(10) == 0 ? double.NaN : table[i]);
        double fit = Timing.Seconds(() => Tucker.CompleteAuto(gappy), 1);
        Markdown.Row(
        [
            name, $"{Tucker.Screen(table).BadReadings.Count / (double)table.Storage.Count(double.IsFinite):P3}",
            $"{Hits(1, Spike(15)):P0}", $"{Hits(1, Spike(5)):P0}", $"{Hits(3, (_, _) => -9999):P0}",
            $"{Hits(RunLength, (x, _) => x.Quantile(0.8)):P0}", $"{Timing.Best([() => Tucker.Screen(gappy)], 0.2)[0] / fit:P1}",
        ]);
    }
}
