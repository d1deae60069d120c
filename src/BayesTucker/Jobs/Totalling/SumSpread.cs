namespace BayesTucker.Totalling;

/// <summary>
/// How far joint draws of some gaps take their sum from the sum of their fills. Each draw is added to a few running moments and
/// then dropped, so the memory does not grow with the number of draws.
/// </summary>
internal struct SumSpread
{
    /// <summary>Beyond the skew of an exponential distribution, three moments no longer describe the lower tail.</summary>
    private const double MostSkew = 2;

    private double _count, _first, _second, _third, _apart;
    private bool _hasFraction;

    /// <summary>The mean square distance from the fills' sum, in the square of the unit that was given.</summary>
    public readonly double Variance => _count > 0 ? _second / _count : 0;

    /// <summary>The logarithm of how many times the variance exceeds that of independent gaps.</summary>
    public readonly double Dependence => _second > 0 ? Math.Log(Math.Max(_second / _apart, 1)) : 0;

    /// <summary>True if every gap was a whole number in every draw.</summary>
    public readonly bool IsWhole => !_hasFraction;

    /// <summary>The skew of the sum, less what the chance of so few draws explains.</summary>
    public readonly double Skew
    {
        get
        {
            double mean = _first / _count, variance = Variance - (mean * mean), noise = 6 / _count;
            double skew = ((_third / _count) - (3 * mean * variance) - (mean * mean * mean)) / Math.Pow(variance, 1.5);
            return double.IsFinite(skew) && skew * skew > noise ? Math.Clamp(skew - (noise / skew), -MostSkew, MostSkew) : 0;
        }
    }

    /// <summary>Measures some sums.</summary>
    /// <param name="draws">Joint draws of the gaps.</param>
    /// <param name="fills">The gaps' fills.</param>
    /// <param name="sums">The number of each gap's sum.</param>
    /// <param name="count">The number of sums.</param>
    /// <param name="unit">A number of the data's size, which keeps the cubes finite.</param>
    /// <param name="cancellation">Checked between draws.</param>
    public static SumSpread[] Of(
        IEnumerable<double[]> draws, double[] fills, int[] sums, int count, double unit, CancellationToken cancellation)
    {
        var spreads = new SumSpread[count];
        double[] distances = new double[count];
        foreach (double[] draw in draws)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Clear(distances);
            for (int e = 0; e < draw.Length; e++)
            {
                double distance = (draw[e] - fills[e]) / unit;
                distances[sums[e]] += distance;
                spreads[sums[e]]._apart += distance * distance;
                spreads[sums[e]]._hasFraction |= !double.IsInteger(draw[e]);
            }

            for (int k = 0; k < count; k++)
            {
                spreads[k].Add(distances[k]);
            }
        }

        return spreads;
    }

    /// <summary>
    /// The quantile at a normal score of a gamma distribution with the mean 0, the variance 1 and some skew, by the cube of
    /// Wilson and Hilferty.
    /// </summary>
    public static double Quantile(double skew, double score)
    {
        double step = (score / 6) - (skew / 36), part = skew * step;
        return 2 * step * (3 + (3 * part) + (part * part));
    }

    private void Add(double distance)
    {
        _count++;
        _first += distance;
        _second += distance * distance;
        _third += distance * distance * distance;
    }
}
