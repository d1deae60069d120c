using BayesTucker.IO;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class AnswersCommand : ICommand
{
    private static readonly double[] Levels = [0.025, 0.25, 0.5, 0.75, 0.975];

    public string Name => "answers";

    public string Summary =>
        "FOLDER: the time of five quantiles and of monthly totals, beside the automatic fit of a flux tower.";

    public int Run(string[] arguments)
    {
        if (arguments is not [var folder])
        {
            Console.Error.WriteLine($"Usage: {Name} {Summary}");
            return 2;
        }

        var table = TensorFile.Read(Path.Combine(folder, "flux", "tharandt.csv"), new() { Fold = Period.Day });
        var (data, months) = (table.ToDense(), TotalLayout.By(table, CalendarPeriod.Month).Grouping);
        TuckerBlend? blend = null;
        double fit = Timing.Seconds(() => (blend = Tucker.CompleteAuto(data)).Fill(data), 1);
        double quantiles = Timing.Seconds(() => Array.ConvertAll(Levels, blend!.PredictDistribution().Quantile), 1);
        double totals = Timing.Seconds(() => Tucker.Total(blend!, data, months), 1);
        Console.WriteLine($"The fit and its fill took {fit:F1} s.");
        Console.WriteLine(
            $"Five quantiles of every entry took {quantiles / fit:P0} of that, and monthly totals {totals / fit:P0}.");
        return 0;
    }
}
