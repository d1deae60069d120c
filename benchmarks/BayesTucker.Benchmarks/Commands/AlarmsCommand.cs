using BayesTucker.Benchmarks.Paper;
using BayesTucker.IO;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class AlarmsCommand : ICommand
{
    private const int Trials = 200;

    /// <summary>The monitor of a series does not depend on the fit, so that is kept short.</summary>
    private static readonly TuckerOptions Quick = new() { Time = new(1, 0), Rank = [1], MaxIterations = 3 };

    public string Name => "alarms";

    public string Summary => "FOLDER: how often a day rings at a stated 1%, as it is and with a fault in one channel.";

    public int Run(string[] arguments)
    {
        if (arguments is not [var folder])
        {
            Console.Error.WriteLine($"Usage: {Name} {Summary}");
            return 2;
        }

        DenseTensor Folded(string name)
        {
            var table = TensorFile.Read(Path.Combine(folder, "corpus", $"{name}.npz")).ToDense();
            return DenseTensor.FromFunction([table.Shape[0] / 24, 24, table.Shape[1]], i => table[(24 * i[0]) + i[1], i[2]]);
        }

        DenseTensor Dated(string file) => TensorFile.Read(Path.Combine(folder, file), new() { Fold = Period.Day }).ToDense();
        Markdown.Table(
            "Alarms", $"Of up to {Trials} days, each after the days before it. A shift is in the channel's standard deviations.",
            "Data", "Days known", "As it is", "For a misfit", "Shift of 1", "Shift of 3", "Frozen", "Silent");
        (string, DenseTensor)[] sets =
        [
            ("Simulated", Simulated()), ("Pedestrians", Folded("pedestrian")), ("Solar", Folded("solar")),
            ("Transformer", Dated("ett/ETTh1.csv")), ("Flux tower", Dated("flux/tharandt.csv")),
        ];
        foreach (var (name, data) in sets)
        {
            Measure(name, data, 20);
            Measure(name, data, 60);
        }

        return 0;
    }

    /// <summary>Ten sensors with a daily cycle, shared weather, and their own drift and noise.</summary>
    private static DenseTensor Simulated()
    {
        const int Days = 4000, Sensors = 10;
        var normal = new Normal(new Random(0));
        double[] drift = new double[Sensors];
        double weather = 0;
        return DenseTensor.FromFunction([Days, 24, Sensors], i =>
        {
            weather = i[2] == 0 ? (0.97 * weather) + (0.5 * normal.Sample()) : weather;
            drift[i[2]] = (0.8 * drift[i[2]]) + (0.25 * normal.Sample());
            return 20 + (3 * Math.Sin(Math.PI * i[1] / 12)) + weather + drift[i[2]] + (0.3 * normal.Sample());
        });
    }

    private static void Measure(string name, DenseTensor data, int known)
    {
        var random = new Random(0);
        int[] days = [.. Enumerable.Range(known, data.Shape[0] - known).OrderBy(_ => random.Next()).Take(Trials)];
        bool[][] trials =
            [.. days.Select(day => Try(data[(day - known)..day], data[day..(day + 1)], random.Next(data.Shape[2])))];
        Markdown.Row([name, $"{known}", .. trials[0].Select((_, k) => $"{trials.Average(trial => trial[k] ? 1.0 : 0):P1}")]);
    }

    private static bool IsMisfit(Alarm alarm) => alarm.Causes is [] || alarm.Causes.Any(cause => cause.Kind == AlarmKind.Misfit);

    private static bool[] Try(DenseTensor past, DenseTensor today, int channel)
    {
        var model = Tucker.Fit(past, Quick);
        double[] own = [.. past[.., .., channel..(channel + 1)].Storage.Where(double.IsFinite).DefaultIfEmpty()];
        double spread = own.PopulationStandardDeviation(), mean = own.Mean();
        IReadOnlyList<Alarm> With(Func<double, double> fault) => Tucker.Project(
            model, DenseTensor.FromFunction([.. today.Shape], i => i[2] == channel ? fault(today[i]) : today[i]), 0).Alarms();
        var asItIs = With(x => x);
        Func<double, double>[] faults = [x => x + spread, x => x + (3 * spread), _ => mean, _ => double.NaN];
        return
        [
            asItIs is not [], asItIs is [var alarm] && IsMisfit(alarm),
            .. faults.Select(fault => With(fault) is not []),
        ];
    }
}
