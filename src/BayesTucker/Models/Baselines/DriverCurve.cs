namespace BayesTucker.Baselines;

/// <summary>
/// The terms through which one driver may act: a line that can bend, since demand rises in cold and in heat, and the driver's
/// recent past, since a building takes time to warm.
/// </summary>
/// <param name="Centre">The driver's mean.</param>
/// <param name="Knots">The values at which the line may bend.</param>
internal sealed record DriverCurve(double Centre, double[] Knots)
{
    private const int MostKnots = 5;

    /// <summary>A bend needs this many readings for each piece of the line, and for each driver that shares them.</summary>
    private const int ReadingsInPiece = 20;

    /// <summary>The share of a slow average that each step replaces.</summary>
    private const double SlowGain = 0.2;

    /// <summary>Puts the knots at even quantiles. A yes-or-no driver gets none.</summary>
    /// <param name="values">A value for each step, with NaN in the gaps.</param>
    /// <param name="drivers">The number of drivers that act together.</param>
    public static DriverCurve Of(double[] values, int drivers)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value)).Order()];
        int pieces = Math.Clamp(sorted.Length / ReadingsInPiece / drivers, 1, MostKnots + 1);
        var knots = Enumerable.Range(1, pieces - 1).Select(k => sorted[(int)((long)k * sorted.Length / pieces)]);
        return new(sorted.DefaultIfEmpty().Average(), [.. knots.Where(knot => knot > sorted[0] && knot < sorted[^1]).Distinct()]);
    }

    /// <summary>Each term at each step. Where the driver has a gap, its own forecast stands in.</summary>
    public IEnumerable<double[]> Terms(double[] values, int period)
    {
        var filter = new SmoothingFilter(SmoothingSettings.Usual, period, Centre, 0);
        double[] now = new double[values.Length], slow = new double[values.Length];
        for (int t = 0; t < values.Length; t++)
        {
            now[t] = (double.IsNaN(values[t]) ? filter.Next : values[t]) - Centre;
            slow[t] = t == 0 ? now[0] : double.Lerp(slow[t - 1], now[t], SlowGain);
            filter.Take(values[t]);
        }

        return
        [
            now, [now[0], .. now[..^1]], slow,
            .. Knots.Select(knot => Array.ConvertAll(now, value => Math.Max(value + Centre - knot, 0))),
        ];
    }
}
