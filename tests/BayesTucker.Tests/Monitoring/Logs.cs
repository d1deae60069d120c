using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Monitoring;

/// <summary>
/// Hourly readings near 20, as day × hour × sensor: a daily cycle, shared weather, and each sensor's drift and noise.
/// </summary>
internal static class Logs
{
    public static readonly TuckerOptions Dated = new() { Time = new(1, 0), Threads = 1 };

    /// <summary>A blend that is quick to choose.</summary>
    public static readonly TuckerOptions Blended = Dated with { Auto = true, Families = ModelFamilies.Named("series") };

    public static DenseTensor Sensors(int days, int count, int seed, double missing = 0.03)
    {
        var random = new Random(seed);
        double[] Wander(double memory, double size)
        {
            double level = 0;
            return [.. Enumerable.Range(0, 24 * days).Select(_ => level = (memory * level) + Normal.Sample(random, 0, size))];
        }

        double[] weather = Wander(0.97, 0.5);
        double[][] own = [.. Enumerable.Range(0, count).Select(_ => Wander(0.8, 0.25))];
        return DenseTensor.FromFunction([days, 24, count], i => random.NextDouble() < missing ? double.NaN
            : 20 + ((2 + (0.3 * i[2])) * Math.Sin(Math.PI * i[1] / 12)) + ((0.7 + (0.1 * i[2])) * weather[(24 * i[0]) + i[1]])
                + own[i[2]][(24 * i[0]) + i[1]] + Normal.Sample(random, 0, 0.3));
    }

    /// <summary>A table with a row for each step.</summary>
    public static DenseTensor Table(int steps, int channels, Func<int, int, double> value) =>
        DenseTensor.FromFunction([steps, channels], i => value(i[0], i[1]));

    /// <summary>Changes the readings of one sensor on some days, and leaves its gaps.</summary>
    public static DenseTensor Spoilt(this DenseTensor x, int sensor, Range days, Func<int, double, double> change) =>
        DenseTensor.FromFunction([.. x.Shape], i =>
            i[2] == sensor && i[0] >= days.Start.GetOffset(x.Shape[0]) && i[0] < days.End.GetOffset(x.Shape[0])
            && !double.IsNaN(x[i]) ? change(i[1], x[i]) : x[i]);
}
