using BayesTucker.IO;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Constraints;

/// <summary>A weather station's hourly table, whose channels each have another kind of limit.</summary>
internal static class Logger
{
    public const int Flux = 0, Sun = 1, Humidity = 2, Meter = 3, Wind = 4;

    public static readonly TuckerOptions Quick = new() { Auto = true, Families = ModelFamilies.Named("series"), Threads = 1 };

    public static DenseTensor Truth(int hours, int seed, int channels = 5)
    {
        var (random, table) = (new Random(seed), new double[hours * channels]);
        double meter = 5000, wind = 0;
        for (int t = 0; t < hours; t++)
        {
            double day = Math.Sin(2 * Math.PI * t / 24);
            meter += day > 0 ? 3 * random.NextDouble() : 0;
            wind = (0.95 * wind) + Normal.Sample(random, 0, 10);
            double[] row =
            [
                (-4 * day) + Normal.Sample(random, 0, 1),
                Math.Max(0, (500 * day) + Normal.Sample(random, 0, 40)),
                Math.Min(100, 85 - (25 * day) + Normal.Sample(random, 0, 3)),
                meter,
                (wind + 720) % 360,
            ];
            row.AsSpan(0, channels).CopyTo(table.AsSpan(t * channels));
        }

        return DenseTensor.Wrap(table, [hours, channels]);
    }

    /// <summary>The table with outages of up to eight hours.</summary>
    public static DenseTensor Gappy(DenseTensor truth, int seed)
    {
        var (random, values, channels) = (new Random(seed), truth.ToArray(), truth.Shape[1]);
        for (int outage = 0; outage < values.Length / 30; outage++)
        {
            int first = random.Next(values.Length), end = Math.Min(first + (random.Next(1, 9) * channels), values.Length);
            for (int cell = first; cell < end; cell += channels)
            {
                values[cell] = double.NaN;
            }
        }

        return DenseTensor.Wrap(values, [.. truth.Shape]);
    }

    public static double[] Column(this DenseTensor table, int channel) =>
        [.. Enumerable.Range(0, table.Shape[0]).Select(t => table[t, channel])];

    public static DenseTensor Rows(this DenseTensor table, int first, int count) =>
        DenseTensor.FromFunction([count, table.Shape[1]], i => table[first + i[0], i[1]]);

    public static DenseTensor With(this DenseTensor table, Func<int, int, double?> change) =>
        DenseTensor.FromFunction([.. table.Shape], i => change(i[0], i[1]) ?? table[i[0], i[1]]);

    public static ITensorEstimate Reloaded(this ITensorEstimate estimate)
    {
        string path = Path.Combine(Path.GetTempPath(), $"{Guid.NewGuid()}.npz");
        try
        {
            estimate.SaveAs(path);
            return ModelFile.Load(path).Estimate;
        }
        finally
        {
            File.Delete(path);
        }
    }
}
