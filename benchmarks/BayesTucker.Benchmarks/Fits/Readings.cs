using MathNet.Numerics.Distributions;

namespace BayesTucker.Benchmarks.Fits;

/// <summary>Data for the neighbour models and for unmixing, at any size.</summary>
internal static class Readings
{
    /// <summary>Hours by channels: a daily pattern, drifts that groups of channels share, and outages of six hours.</summary>
    public static DenseTensor Series(int hours, int channels)
    {
        var random = new Random(0);
        double[] drifts = new double[channels], values = new double[hours * channels];
        bool[] isOut = new bool[channels];
        for (int t = 0; t < hours; t++)
        {
            drifts = Array.ConvertAll(drifts, drift => (0.95 * drift) + Normal.Sample(random, 0, 0.2));
            isOut = t % 6 == 0 ? Array.ConvertAll(isOut, _ => random.Next(10) == 0) : isOut;
            for (int c = 0; c < channels; c++)
            {
                values[(t * channels) + c] = isOut[c]
                    ? double.NaN : Math.Sin((Math.Tau * t / 24) + c) + drifts[c / 6] + (drifts[c] / 2);
            }
        }

        return DenseTensor.Wrap(values, hours, channels);
    }

    /// <summary>Waves of every direction and length, with a square hole in each patch of 24 × 24 cells.</summary>
    public static DenseTensor Field(int rows, int columns)
    {
        var random = new Random(0);
        var waves = Enumerable.Range(0, 100)
            .Select(_ => (Rate: Math.Exp(-3 * random.NextDouble()), Direction: Math.SinCos(Math.Tau * random.NextDouble())))
            .ToArray();
        return DenseTensor.FromFunction([rows, columns], i => i[0] % 24 < 8 && i[1] % 24 < 8 ? double.NaN
            : waves.Sum(
                wave => Math.Sin(wave.Rate * (1e3 + (wave.Direction.Cos * i[0]) + (wave.Direction.Sin * i[1]))) / wave.Rate));
    }

    /// <summary>Samples by 200 by 60 wavelengths, of four substances, with scattered gaps.</summary>
    public static DenseTensor Mixtures(int samples, double missing)
    {
        var random = new Random(0);
        double[][] amounts = [.. Enumerable.Range(0, samples).Select(_ => Gamma.Samples(random, 2, 1).Take(4).ToArray())];
        static double Band(double place, int r) => Math.Exp(-Math.Pow((place - 0.2 - (0.2 * r)) / 0.15, 2));
        return DenseTensor.FromFunction([samples, 200, 60], i => random.NextDouble() < missing ? double.NaN
            : Normal.Sample(random, 0, 0.02) + amounts[i[0]]
                .Select((a, r) => a * Band(i[1] / 200.0, r) * Band(i[2] / 60.0, r)).Sum());
    }
}
