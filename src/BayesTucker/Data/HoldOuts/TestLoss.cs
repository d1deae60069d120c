using BayesTucker.Preparing;
using MathNet.Numerics.Statistics;

namespace BayesTucker.HoldOuts;

/// <summary>
/// The mean squared error on a test, with each channel in its own unit, and how far chance can move it. The units come from all
/// of the members' errors together, so they favour none.
/// </summary>
internal sealed class TestLoss
{
    /// <summary>
    /// However easy a channel is to fill, as a meter is beside its own spread, it counts at least this share of a typical one.
    /// </summary>
    private const double LeastChannel = 0.5;

    /// <summary>And a kind of gap at least this share of the hardest kind, whose errors would otherwise decide for all.</summary>
    private const double LeastKind = 0.1;

    /// <summary>A member's own variance says as much of its error as this many test entries.</summary>
    private const double VarianceEntries = 20;

    /// <summary>Errors under a ten-thousandth of the others' are as good as none.</summary>
    private const double MostLift = 1e8;

    /// <summary>An entry that every member misses counts for at most this share of the loss, or chance would decide.</summary>
    private const double MostInfluence = 0.1;

    /// <summary>Each round lowers the limit on an entry's influence by up to that share.</summary>
    private const int InfluenceRounds = 30;

    /// <summary>A gain beyond this share of the squared error counts even if it rests on a few entries.</summary>
    private const double MostMargin = 0.5;

    private readonly TestSet _tests;
    private readonly SliceUnits? _channels;

    public TestLoss(TestSet tests, SliceUnits? channels)
    {
        Dictionary<long, int> numbers = [];
        Groups = Array.ConvertAll(tests.Gaps, gap => numbers.TryAdd(gap, numbers.Count) ? numbers.Count - 1 : numbers[gap]);
        (_tests, _channels, GroupCount) = (tests, channels, numbers.Count);
        double total = tests.Precisions.Sum();
        Shares = Reported = [.. tests.Precisions.Select((precision, e) =>
            channels?.Gain(tests.Entries.IndexStorage[channels.Mode][e]) is > 0 and double gain
                ? precision / total / gain / gain : precision / total)];
    }

    private TestLoss(TestLoss plain, IReadOnlyList<TestErrors> members)
    {
        (_tests, _channels, Groups, GroupCount) = (plain._tests, plain._channels, plain.Groups, plain.GroupCount);
        double[] shares = plain.Shares;
        if (_channels is { } channels)
        {
            int[] slices = _tests.Entries.IndexStorage[channels.Mode];
            double[] least = LeastErrors(members, shares, slices, channels.Spreads.Length);
            double[] varying = [.. least.Select((error, c) => channels.Spreads[c] > 0 ? error : 0)];
            shares = Lifted(shares, slices, varying, LeastChannel * varying.Where(error => error > 0).Median());
        }

        Reported = WithLimitedInfluence(members, shares);
        Outliers = [.. Reported.Zip(shares, (limited, whole) => limited < whole)];
        int[] kinds = Array.ConvertAll(_tests.Kinds, kind => (int)kind);
        double[] byKind = LeastErrors(members, Reported, kinds, kinds.Max() + 1);
        Shares = Lifted(Reported, kinds, byKind, LeastKind * byKind.Max());
    }

    /// <summary>The factor on each entry's squared error.</summary>
    public double[] Shares { get; }

    /// <summary>The same within each kind of gap, in the unit in which the errors are reported.</summary>
    public double[] Reported { get; }

    /// <summary>A flag for each entry that counts less because every member missed it by far.</summary>
    public bool[] Outliers { get; } = [];

    /// <summary>Each entry's gap, numbered from 0.</summary>
    public int[] Groups { get; }

    public int GroupCount { get; }

    /// <summary>The loss in the units that some members' errors show.</summary>
    public TestLoss Among(IReadOnlyList<TestErrors> members) => new(this, members);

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

    /// <summary>Raises the shares of each class of entries whose least error is below a floor.</summary>
    private static double[] Lifted(double[] shares, int[] classes, double[] least, double floor) =>
        [.. shares.Select((share, e) => least[classes[e]] is > 0 and double own && own < floor
            ? share * Math.Min(floor / own, MostLift) : share)];

    private static double[] WithLimitedInfluence(IReadOnlyList<TestErrors> members, double[] shares)
    {
        double limit = members.Min(member => InfluenceLimit(member.Errors, shares));
        double[] limited = new double[shares.Length];
        for (int e = 0; e < shares.Length; e++)
        {
            double lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
            for (int k = 0; k < members.Count; k++)
            {
                (lowest, highest) = (Math.Min(lowest, members[k].Errors[e]), Math.Max(highest, members[k].Errors[e]));
            }

            double miss = Math.Max(Math.Max(lowest, -highest), 0);
            limited[e] = shares[e] * miss * miss > limit ? limit / (miss * miss) : shares[e];
        }

        return limited;
    }

    /// <summary>The share of a member's loss that one entry may hold, once all entries are held to it.</summary>
    private static double InfluenceLimit(double[] errors, double[] shares)
    {
        double limit = double.PositiveInfinity, last = 0;
        for (int round = 0; round < InfluenceRounds && limit != last; round++)
        {
            double sum = 0;
            for (int e = 0; e < errors.Length; e++)
            {
                sum += Math.Min(shares[e] * errors[e] * errors[e], limit);
            }

            // In a tiny test every entry holds more than that share.
            (last, limit) = (limit, errors.Length < TestSet.LeastEntries ? limit : MostInfluence * sum);
        }

        return limit;
    }

    /// <summary>
    /// The least squared error that any member has in each class of entries. The member's own variance counts as a few more
    /// entries, which keeps some lucky ones from passing for an easy class.
    /// </summary>
    private double[] LeastErrors(IReadOnlyList<TestErrors> members, double[] shares, int[] classes, int count)
    {
        double[] least = [.. Enumerable.Repeat(double.PositiveInfinity, count)];
        double[] sizes = new double[count], counts = new double[count];
        for (int e = 0; e < classes.Length; e++)
        {
            (sizes[classes[e]], counts[classes[e]]) = (sizes[classes[e]] + _tests.Precisions[e], counts[classes[e]] + 1);
        }

        foreach (var (errors, variances) in members)
        {
            double[] sums = new double[count];
            for (int e = 0; e < classes.Length; e++)
            {
                double trust = counts[classes[e]] / (counts[classes[e]] + VarianceEntries);
                sums[classes[e]] += shares[e] * double.Lerp(variances[e], errors[e] * errors[e], trust);
            }

            least = [.. least.Zip(sums, Math.Min)];
        }

        return [.. least.Zip(sizes, (sum, size) => size > 0 ? sum / size : 0)];
    }
}
