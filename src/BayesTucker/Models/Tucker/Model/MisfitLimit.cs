using MathNet.Numerics.Distributions;

namespace BayesTucker.NewSamples;

/// <summary>
/// How large a new slice's mean squared residual may be if it is like the fitted ones, whose logarithms are taken as Gaussian.
/// </summary>
/// <param name="MeanLog">The mean of those logarithms.</param>
/// <param name="LogStd">Their standard deviation.</param>
/// <param name="Slices">How many slices that rests on.</param>
internal sealed record MisfitLimit(double MeanLog, double LogStd, int Slices)
{
    /// <summary>The limit from the fitted slices' mean squares, as they would be for a model that had not seen them.</summary>
    public static MisfitLimit Of(IEnumerable<double> meanSquares)
    {
        double[] logs =
            [.. meanSquares.Where(square => square is > 0 and < double.PositiveInfinity).Select(square => Math.Log(square))];
        double mean = logs.DefaultIfEmpty().Average(),
            variance = logs.Sum(log => (log - mean) * (log - mean)) / Math.Max(logs.Length - 1, 1);
        return new MisfitLimit(mean, Math.Sqrt(variance), logs.Length);
    }

    /// <summary>The limit that ordinary slices pass at some rate, as a function of a slice's degrees of freedom.</summary>
    public Func<double, double> Upper(double rate)
    {
        double spread =
            LogStd * StudentT.InvCDF(0, 1, Math.Max(Slices - 1, 1), 1 - rate) * Math.Sqrt(1 + (1.0 / Math.Max(Slices, 1)));
        double normal = Normal.InvCDF(0, 1, 1 - rate);

        // The logarithm of a variance from f degrees of freedom scatters by √(2 / f), however alike the slices are.
        return freedom => Math.Exp(MeanLog + Math.Max(spread, normal * Math.Sqrt(2 / freedom)));
    }
}
