using BayesTucker.Benchmarks.Paper;
using BayesTucker.IO;

namespace BayesTucker.Benchmarks.Commands;

internal sealed class ForecastCommand : ICommand
{
    private const int Days = 7;

    public string Name => "forecast";

    public string Summary => "FOLDER: one-day forecasts of the transformer and metro data, beside yesterday and last week.";

    public int Run(string[] arguments)
    {
        if (arguments is not [var folder])
        {
            Console.Error.WriteLine($"Usage: {Name} {Summary}");
            return 2;
        }

        var transformer = TensorFile.Read(Path.Combine(folder, "ett", "ETTh1.csv"), new() { Fold = Period.Day }).ToDense();
        var metro = TensorFile.Read(Path.Combine(folder, "hangzhou", "tensor.mat")).ToDense();
        Markdown.Table(
            "One-day forecasts", $"RMS error over {Days} days, each forecast from all days before it.",
            "Data", "Ours", "Yesterday", "Last week", "In our 95% intervals");

        // Days that lie 50 apart cover the seasons and each day of the week.
        Compare("Transformer", transformer, mode: 0, day => 400 + (50 * day));
        Compare("Metro", metro, mode: 1, day => metro.Shape[1] - Days + day);
        return 0;
    }

    private static void Compare(string name, DenseTensor data, int mode, Func<int, int> dayOf)
    {
        DenseTensor Part(int first, int count) => DenseTensor.FromFunction(
            [.. data.Shape.Select((size, n) => n == mode ? count : size)],
            index => data[[.. index.Select((i, n) => n == mode ? first + i : i)]]);

        List<double[]> cells = [];
        foreach (int day in Enumerable.Range(0, Days).Select(dayOf))
        {
            var forecast = Tucker.Forecast(Part(0, day), steps: 1, mode);
            double[][] guesses = [forecast.Mean.Storage, Part(day - 1, 1).Storage, Part(day - 7, 1).Storage];
            cells.AddRange(Part(day, 1)
                .Storage.Select((truth, e) => (double[])[.. guesses.Select(guess => guess[e] - truth), forecast.Std.Storage[e]]));
        }

        Markdown.Row(
        [
            name,
            .. Enumerable.Range(0, 3).Select(k => $"{Math.Sqrt(cells.Average(cell => cell[k] * cell[k])):G3}"),
            $"{cells.Average(cell => Math.Abs(cell[0]) <= 1.96 * cell[3] ? 1.0 : 0):P1}",
        ]);
    }
}
