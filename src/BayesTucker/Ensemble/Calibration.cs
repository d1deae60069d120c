using BayesTucker.HoldOuts;
using BayesTucker.Solvers;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Ensemble;

/// <summary>
/// Finds the factor on a blend's standard deviations that makes its 95% intervals hold, at each depth and in each channel.
/// </summary>
internal static class Calibration
{
    public const double Level = 0.95, NormalQuantile = 1.959963984540054;

    /// <summary>The priors. A standard deviation seldom grows faster than the depth, or is off by half in one channel.</summary>
    private const double SlopeStd = 1, OffsetStd = 0.3;

    /// <summary>The errors are taken as Student's t, so that no single one decides a channel's scale.</summary>
    private const double Freedom = 6;

    /// <summary>Chance explains a coverage two standard errors from its level, but this is the most that may stay.</summary>
    private const double MostAllowance = 0.01;

    /// <summary>Data that a model reproduces exactly must not lose its error bars altogether.</summary>
    private const double LeastScale = 1e-3;

    private const int Steps = 30;

    /// <summary>The factor that each entry's interval would need to reach its value.</summary>
    public static double[] Needed(TestErrors blend) =>
        [.. blend.Errors.Zip(
            blend.Variances, (error, variance) => error == 0 ? 0 : Math.Abs(error) / (NormalQuantile * Math.Sqrt(variance)))];

    /// <summary>
    /// The coefficients of the factor's logarithm. The likelihood says how it varies between cells, and the errors' 95% quantile
    /// then sets its level.
    /// </summary>
    public static double[] Learn(Features features, Features.Cell[] cells, TestLoss loss, TestErrors blend) =>
        Learn(features, cells, loss, blend, out _);

    /// <summary>The same, and the coefficients as they were measured, before any allowance for the test's luck.</summary>
    public static double[] Learn(Features features, Features.Cell[] cells, TestLoss loss, TestErrors blend, out double[] measured)
    {
        double[] needed = Needed(blend), coefficients = new double[features.Width], sizes = new double[loss.GroupCount];
        Array.ForEach(loss.Groups, group => sizes[group]++);
        int[] usable = [.. Enumerable.Range(0, needed.Length).Where(e => needed[e] is > 0 and < double.PositiveInfinity)];
        if (features.Width > 1 && usable.Length >= TestSet.LeastEntries)
        {
            coefficients[0] = Math.Log(NormalQuantile * usable.Select(e => needed[e]).Median());
            coefficients = QuasiNewton.Minimise(Objective, coefficients, Steps);
            coefficients[0] = 0;
        }

        double[] left = [.. needed.Select((factor, e) => factor / Math.Exp(cells[e].Score(coefficients)))];
        double allowance = Math.Min(2 * Math.Sqrt(Level * (1 - Level) / loss.GroupCount), MostAllowance);
        bool holds = left.Quantile(Level - allowance) <= 1 && left.Quantile(Level + allowance) >= 1;
        measured = coefficients;
        if (!holds && left.Quantile(Level) is < double.PositiveInfinity and double found)
        {
            double scale = Math.Max(found, LeastScale);
            double cautious = Math.Max(Math.Min(left.Quantile(Level + SharedError(loss, left)), 1), scale);
            coefficients[0] = Math.Log(scale);
            measured = [.. coefficients];
            features.RaiseWithDepth(coefficients, Math.Log(cautious / scale));
        }

        return coefficients;

        // The n errors of one gap count as √n, between being one error and being independent.
        (double, double[]) Objective(double[] point)
        {
            double[] gradient = new double[point.Length];
            double sum = features.AddPrior(point, SlopeStd, OffsetStd, gradient);
            foreach (int e in usable)
            {
                double weight = 1 / Math.Sqrt(sizes[loss.Groups[e]]), score = cells[e].Score(point);
                double size = NormalQuantile * needed[e] * Math.Exp(-score), square = size * size / Freedom;
                sum += weight * (score + ((Freedom + 1) / 2 * Math.Log(1 + square)));
                cells[e].AddGradient(weight * (1 - ((Freedom + 1) * square / (1 + square))), gradient);
            }

            return (sum, gradient);
        }
    }

    /// <summary>
    /// The standard error that the test's coverage has because the entries of one outage miss together. Intervals that are too
    /// narrow do more harm than wide ones, so they are narrowed only as far as would hold with that much less luck.
    /// </summary>
    private static double SharedError(TestLoss loss, double[] needed)
    {
        double limit = needed.Quantile(Level);
        double[] excess = Array.ConvertAll(needed, factor => (factor <= limit ? 1 : 0) - Level);
        double shared = loss.ByGroup(excess).Sum(sum => sum * sum) - excess.Sum(own => own * own);
        return Math.Min(Math.Sqrt(Math.Max(shared, 0)) / needed.Length, (1 - Level) / 2);
    }
}
