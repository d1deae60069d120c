using BayesTucker.Tests.NewSamples;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Tests.Neighbours;

/// <summary>Data that is only partly of low rank: a daily pattern, and drifts that neighbours in time or space share.</summary>
internal static class Sensors
{
    public static readonly TuckerOptions OneThread = new() { Threads = 1 };

    /// <summary>Day × hour × sensor. A longer record starts with the shorter one.</summary>
    public static DenseTensor Days(int days, int sensors = 6, int seed = 1, double memory = 0.95)
    {
        var random = new Random(seed);
        double[] drifts = new double[sensors + 1], values = new double[days * 24 * sensors];
        for (int t = 0; t < days * 24; t++)
        {
            drifts = Array.ConvertAll(drifts, drift => (memory * drift) + Normal.Sample(random, 0, 0.2));
            for (int c = 0; c < sensors; c++)
            {
                values[(t * sensors) + c] = 10 + c + (2 * Math.Sin((2 * Math.PI * t / 24) + c)) + drifts[^1] + (0.5 * drifts[c]);
            }
        }

        return DenseTensor.Wrap(values, days, 24, sensors);
    }

    /// <summary>Hides stretches of six hours in single sensors.</summary>
    public static DenseTensor WithOutages(this DenseTensor days, double share = 0.15, int seed = 2)
    {
        var stretches = days.Slices(1, [0, 1, 2, 3]).Observed(0, share, seed);
        return days.Map((i, x) => double.IsNaN(stretches[i[0], i[1] / 6, i[2]]) ? double.NaN : x);
    }

    /// <summary>A sum of waves of every direction and length, which has no low rank.</summary>
    public static DenseTensor Landscape(int size, int seed = 1)
    {
        var random = new Random(seed);
        var waves = Enumerable.Range(0, 400)
            .Select(
                _ => (Rate: Math.Exp(1 - (3.5 * random.NextDouble())), Angle: 7 * random.NextDouble(),
                    Phase: 7 * random.NextDouble())).ToArray();
        return DenseTensor.FromFunction([size, size], i => waves.Sum(wave =>
            Math.Sin(
                (wave.Rate * ((Math.Cos(wave.Angle) * i[0]) + (Math.Sin(wave.Angle) * i[1]))) + wave.Phase) / wave.Rate / 50));
    }
}
