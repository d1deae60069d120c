using BayesTucker.Preparing;
using MathNet.Numerics.Statistics;

namespace BayesTucker.HoldOuts;

/// <summary>The mean squared error on a test, with each channel in its own unit, and how far chance can move it.</summary>
internal sealed class TestLoss
{
    /// <summary>An outlier lies further than this many standard deviations from every member.</summary>
    private const double Reach = 3;

    /// <summary>A member whose typical error is this many times the best one's has no say in what an outlier is.</summary>
    private const double Outclassed = 3;

    /// <summary>A gain beyond this share of the squared error counts even if it rests on a few entries.</summary>
    private const double MostMargin = 0.5;

    public TestLoss(TestSet tests, SliceUnits? channels)
    {
        Dictionary<long, int> numbers = [];
        Groups = Array.ConvertAll(tests.Gaps, gap => numbers.TryAdd(gap, numbers.Count) ? numbers.Count - 1 : numbers[gap]);
        GroupCount = numbers.Count;
        double[] shares = [.. tests.Precisions.Select((precision, e) =>
            channels?.Gain(tests.Entries.IndexStorage[channels.Mode][e]) is > 0 and double gain
                ? precision / gain / gain : precision)];
        double total = tests.Precisions.Sum();
        Shares = Array.ConvertAll(shares, share => share / total);
    }

    private TestLoss(TestLoss whole, double[] shares) => (Groups, GroupCount, Shares) = (whole.Groups, whole.GroupCount, shares);

    /// <summary>The factor on each entry's squared error.</summary>
    public double[] Shares { get; }

    /// <summary>Each entry's gap, numbered from 0.</summary>
    public int[] Groups { get; }

    public int GroupCount { get; }

    /// <summary>The loss without the entries that all members miss by far, and by more than they differ.</summary>
    public TestLoss WithoutOutliers(IReadOnlyList<TestErrors> members)
    {
        double[] typical = [.. members.Select(member => ArrayStatistics.MedianInplace(AbsoluteParts(member.Errors)))];
        TestErrors[] judges = [.. members.Where((_, k) => typical[k] <= Outclassed * typical.Min())];
        return new TestLoss(this, [.. Shares.Select((share, e) => IsOutlier(judges, e) ? 0 : share)]);
    }

    public double MeanSquare(double[] errors)
    {
        double sum = 0;
        for (int e = 0; e < errors.Length; e++)
        {
            sum += Shares[e] * errors[e] * errors[e];
        }

        return sum;
    }

    /// <summary>Each entry's part of a size of the errors that a few large ones do not decide.</summary>
    public double[] AbsoluteParts(double[] errors) => [.. errors.Select((error, e) => Math.Sqrt(Shares[e]) * Math.Abs(error))];

    public double MeanAbsolute(double[] errors) => AbsoluteParts(errors).Sum();

    /// <summary>How much lower one loss is than another, less the standard error of that gain, counted over the gaps.</summary>
    /// <param name="without">Each entry's part of the one loss.</param>
    /// <param name="with">Each entry's part of the other.</param>
    public double SureGain(double[] without, double[] with)
    {
        double[] gains = ByGroup([.. without.Zip(with, (before, after) => before - after)]);
        double mean = gains.Average();
        return gains.Sum() - Math.Min(Math.Sqrt(gains.Sum(gain => (gain - mean) * (gain - mean))), MostMargin * with.Sum());
    }

    /// <summary>About the number of independent Gaussian errors that would fix a loss as closely as these parts do.</summary>
    public double EffectiveCount(double[] parts) =>
        parts.Sum() is > 0 and double total ? 2 / ByGroup(parts).Sum(part => Math.Pow(part / total, 2)) : GroupCount;

    /// <summary>The sum over each gap.</summary>
    public double[] ByGroup(double[] parts)
    {
        double[] sums = new double[GroupCount];
        for (int e = 0; e < parts.Length; e++)
        {
            sums[Groups[e]] += parts[e];
        }

        return sums;
    }

    private static bool IsOutlier(TestErrors[] judges, int e)
    {
        double lowest = double.PositiveInfinity, highest = double.NegativeInfinity, variance = double.PositiveInfinity;
        foreach (var (errors, variances) in judges)
        {
            (lowest, highest, variance) =
                (Math.Min(lowest, errors[e]), Math.Max(highest, errors[e]), Math.Min(variance, variances[e]));
        }

        return Math.Max(lowest, -highest) > Math.Max(Reach * Math.Sqrt(variance), highest - lowest);
    }
}
