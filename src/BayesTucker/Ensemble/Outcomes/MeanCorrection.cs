using BayesTucker.Tensors;

namespace BayesTucker.Outcomes;

/// <summary>What the held-out truths show to be wrong with a blend's means.</summary>
/// <param name="Bias">The shortfall that a transform left, as a share of each entry's <see cref="Lever"/>.</param>
/// <param name="Means">Some means of yes-or-no entries, in rising order.</param>
/// <param name="Chances">The share of yes at each.</param>
internal sealed record MeanCorrection(double Bias, double[] Means, double[] Chances)
{
    /// <summary>A bias within so many standard errors of zero may be chance.</summary>
    private const double StandardErrors = 2;

    /// <summary>A blend that is off by more than this many levers has a fault that no shift mends.</summary>
    private const double MostBias = 1;

    public static MeanCorrection None { get; } = new(0, [], []);

    public static MeanCorrection Learn(HeldOutTruth[] truths, ChannelValues[] kinds, bool isTransformed)
    {
        var byKind = truths.ToLookup(truth => kinds[truth.Channel].IsYesOrNo);
        var (means, chances) = Isotonic([.. byKind[true].OrderBy(truth => truth.Mean)]);
        return new MeanCorrection(isTransformed ? BiasOf(byKind[false], kinds) : 0, means, chances);
    }

    public static MeanCorrection Read(NamedArrays arrays)
    {
        double[] means = arrays.Has("yes_means") ? arrays.Numbers("yes_means", null) : [];
        arrays.Require(means.Zip(means.Skip(1)).All(pair => pair.First < pair.Second), "yes_means", "is out of order");
        double[] chances = means is [] ? [] : arrays.Numbers("yes_chances", means.Length, chance => chance is >= 0 and <= 1);
        return new MeanCorrection(arrays.Number("bias", bias => Math.Abs(bias) <= MostBias), means, chances);
    }

    public void Write(NamedArrays arrays)
    {
        arrays.Add("bias", Bias);
        if (Means is not [])
        {
            arrays.Add("yes_means", Means);
            arrays.Add("yes_chances", Chances);
        }
    }

    public double Apply(ChannelValues kind, double mean, double std) =>
        kind.IsYesOrNo ? Chance(mean) : mean + (Bias * Lever(kind, mean, std));

    /// <summary>A transform's bias grows with the uncertainty, and vanishes at the lowest value.</summary>
    private static double Lever(ChannelValues kind, double mean, double std) => Math.Clamp(mean - kind.Least, 0, std);

    /// <summary>The share that makes the held-out means add up to the truths, less what chance explains over the gaps.</summary>
    private static double BiasOf(IEnumerable<HeldOutTruth> truths, ChannelValues[] kinds)
    {
        (double Miss, double Lever)[] gaps = [.. truths.GroupBy(truth => truth.Gap).Select(gap => (
            gap.Sum(truth => (truth.Value - truth.Mean) / kinds[truth.Channel].Unit),
            gap.Sum(truth => Lever(kinds[truth.Channel], truth.Mean, truth.Std) / kinds[truth.Channel].Unit)))];
        double lever = gaps.Sum(gap => gap.Lever), bias = gaps.Sum(gap => gap.Miss) / lever;
        double variance = gaps.Sum(gap => Math.Pow((gap.Miss - (bias * gap.Lever)) / lever, 2));
        return gaps.Length > 1 && bias * bias > StandardErrors * StandardErrors * variance
            ? Math.Clamp(bias - (variance / bias), -MostBias, MostBias)
            : 0;
    }

    /// <summary>
    /// The rising curve that fits the answers best, by pooling adjacent violators. Half a yes is added at the low end and half a
    /// no at the high end, so that no answer is ever called certain.
    /// </summary>
    private static (double[] Means, double[] Chances) Isotonic(HeldOutTruth[] sorted)
    {
        if (sorted is [])
        {
            return ([], []);
        }

        List<(double Count, double Mean, double Share)> pools = [];
        var answers = sorted.Select(truth => (1.0, truth.Mean, truth.Value));
        foreach (var answer in answers.Prepend((0.5, sorted[0].Mean, 1)).Append((0.5, sorted[^1].Mean, 0)))
        {
            var (count, mean, share) = answer;
            while (pools is [.., var last] && (last.Share >= share || last.Mean >= mean))
            {
                double part = last.Count / (count + last.Count);
                count += last.Count;
                mean += part * (last.Mean - mean);
                share += part * (last.Share - share);
                pools.RemoveAt(pools.Count - 1);
            }

            pools.Add((count, mean, share));
        }

        return ([.. pools.Select(pool => pool.Mean)], [.. pools.Select(pool => pool.Share)]);
    }

    private double Chance(double mean)
    {
        int found = Array.BinarySearch(Means, mean), next = found < 0 ? ~found : found;
        return Means is [] ? Math.Clamp(mean, 0, 1)
            : next == 0 ? Chances[0]
            : next == Means.Length ? Chances[^1]
            : double.Lerp(Chances[next - 1], Chances[next], (mean - Means[next - 1]) / (Means[next] - Means[next - 1]));
    }
}
