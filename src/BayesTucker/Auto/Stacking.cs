using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Auto;

/// <summary>Weighs the models' forecasts of one kind of test entry, and calibrates the intervals of their blend.</summary>
/// <param name="tests">The entries. Those of one fibre follow each other.</param>
/// <param name="forecasts">One for each model, the simplest first.</param>
internal sealed class Stacking(List<TestEntry> tests, List<Forecast> forecasts)
{
    /// <summary>Weights come in tenths. A test cannot tell finer ones apart, and less does not repay a refit.</summary>
    private const int Steps = 10;

    /// <summary>An outlier lies further than this many standard deviations from every model.</summary>
    private const double Reach = 3;

    /// <summary>A gain beyond this share of the squared error counts even if it rests on a few entries.</summary>
    private const double MostMargin = 0.5;

    private const double Level = 0.95, NormalQuantile = 1.959963984540054;

    /// <summary>Chance explains a coverage two standard errors from its level, but this is the most that may stay.</summary>
    private const double MostAllowance = 0.01;

    /// <summary>Data that a model reproduces exactly must not lose its error bars altogether.</summary>
    private const double LeastScale = 1e-3;

    public List<TestEntry> Tests => tests;

    public List<Forecast> Forecasts => forecasts;

    /// <summary>The weights whose squared error falls furthest below the first model's, less what chance explains.</summary>
    /// <param name="unseen">For each model, a mean squared error that the test could not show.</param>
    public double[] Weigh(double[] unseen)
    {
        double total = tests.Sum(test => test.Precision);
        double[] shares = [.. tests.Select((test, e) => IsOutlier(e) ? 0 : test.Precision / total)];
        return Splits(Steps, forecasts.Count)
            .Select(split => Array.ConvertAll(split, steps => (double)steps / Steps))
            .MinBy(weights => Excess(weights, shares) + weights.Zip(unseen, (w, error) => w * w * error).Sum())!;
    }

    /// <summary>
    /// A model can go far astray in a few gaps, too few for the test to have met one. Its distance from the models' median
    /// shows that without the truth. This is each model's mean square of the distances that exceed all those in the test.
    /// </summary>
    /// <param name="inGaps">Each model's predictions in a large sample of the real gaps, in the forecasts' unit.</param>
    public double[] Straying(double[][] inGaps) =>
    [
        .. SquaredDistances(inGaps).Zip(
            SquaredDistances([.. forecasts.Select(forecast => forecast.Errors)]).Select(tested => tested.Max()),
            (squares, largest) => squares.Where(square => square > largest).Sum() / Math.Max(squares.Length, 1)),
    ];

    public double Error(Forecast forecast) => Math.Sqrt(
        tests.Zip(forecast.Errors, (test, error) => test.Precision * error * error).Sum() / tests.Sum(test => test.Precision));

    /// <summary>The coverage of a forecast's intervals, and the factor nearest to 1 that brings it to its level.</summary>
    public (double Coverage, double Scale) Calibrate(Forecast forecast)
    {
        double[] needed = [.. forecast.Errors.Zip(
            forecast.Variances, (error, variance) => Math.Abs(error) / (NormalQuantile * Math.Sqrt(variance)))];
        int groups = tests.Count(test => test.EndsGroup);
        double allowance = Math.Min(2 * Math.Sqrt(Level * (1 - Level) / groups), MostAllowance);
        double scale = Math.Min(Math.Max(1, needed.Quantile(Level - allowance)), needed.Quantile(Level + allowance));
        return (needed.Average(factor => factor <= 1 ? 1.0 : 0), double.IsFinite(scale) ? Math.Max(scale, LeastScale) : 1);
    }

    /// <summary>Every way to share a number of steps between the models, with the first model's share falling.</summary>
    private static IEnumerable<int[]> Splits(int steps, int models) => models == 1
        ? [[steps]]
        : Enumerable.Range(0, steps + 1)
            .SelectMany(rest => Splits(rest, models - 1), (rest, split) => (int[])[steps - rest, .. split]);

    private static double[][] SquaredDistances(double[][] values)
    {
        double[] medians = [.. values[0].Select((_, e) => ArrayStatistics.MedianInplace([.. values.Select(own => own[e])]))];
        return Array.ConvertAll(values, own => own.Zip(medians, (value, median) => Math.Pow(value - median, 2)).ToArray());
    }

    /// <summary>An entry that all models miss by far, and by more than they differ, only drowns what the others tell.</summary>
    private bool IsOutlier(int e)
    {
        double lowest = forecasts.Min(one => one.Errors[e]), highest = forecasts.Max(one => one.Errors[e]);
        double reach = Reach * Math.Sqrt(forecasts.Min(one => one.Variances[e]));
        return Math.Max(lowest, -highest) > Math.Max(reach, highest - lowest);
    }

    /// <summary>A blend's squared error less the first model's, plus its margin of error over the independent groups.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Excess(double[] weights, double[] shares)
    {
        double group = 0, sum = 0, squares = 0, groups = 0, loss = 0;
        for (int e = 0; e < shares.Length; e++)
        {
            double error = 0, first = forecasts[0].Errors[e];
            for (int k = 0; k < weights.Length; k++)
            {
                error += weights[k] * forecasts[k].Errors[e];
            }

            loss += shares[e] * error * error;
            group += shares[e] * ((error * error) - (first * first));
            if (tests[e].EndsGroup)
            {
                (sum, squares, groups, group) = (sum + group, squares + (group * group), groups + 1, 0);
            }
        }

        return sum + Math.Min(NormalQuantile * Math.Sqrt(Math.Max(squares - (sum * sum / groups), 0)), MostMargin * loss);
    }
}
