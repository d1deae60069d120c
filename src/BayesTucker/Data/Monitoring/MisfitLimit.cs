namespace BayesTucker.Monitoring;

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
        var rule = new LimitRule(rate);
        return freedom => rule.Upper(this, freedom);
    }
}
