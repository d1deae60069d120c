using BayesTucker.Tensors;

namespace BayesTucker.Outcomes;

/// <summary>A reading that was hidden from a blend, and what the blend said of it. All is in the data's unit.</summary>
/// <param name="Value">The reading.</param>
/// <param name="Mean">The predictive mean.</param>
/// <param name="Std">The calibrated standard deviation.</param>
/// <param name="Channel">Its channel, or 0 if the data has none.</param>
/// <param name="Gap">The number of the gap that it was hidden in.</param>
internal readonly record struct HeldOutTruth(double Value, double Mean, double Std, int Channel, int Gap)
{
    /// <summary>
    /// What each counts as. The n errors of a gap count as √n, between one error and independent ones, or as n / (1 + (n − 1) ρ)
    /// if they are so correlated that this is less.
    /// </summary>
    public static double[] Evidence(HeldOutTruth[] truths, double correlation = 0)
    {
        var sizes = truths.CountBy(truth => truth.Gap).ToDictionary();
        return Array.ConvertAll(
            truths, truth => 1 / Math.Max(Math.Sqrt(sizes[truth.Gap]), 1 + ((sizes[truth.Gap] - 1) * correlation)));
    }

    /// <summary>The correlation of two errors in one gap. They are held to two deviations, so that none decides it.</summary>
    public static double Correlation(HeldOutTruth[] truths)
    {
        double[] errors =
            [.. truths.Select(truth => truth.Std > 0 ? Math.Clamp((truth.Value - truth.Mean) / truth.Std, -2, 2) : 0)];
        double mean = errors.DefaultIfEmpty().Average(), products = 0, squares = 0;
        foreach (var gap in truths.Zip(errors).GroupBy(one => one.First.Gap, one => one.Second - mean))
        {
            double sum = gap.Sum(), own = gap.Sum(error => error * error);
            products += (sum * sum) - own;
            squares += (gap.Count() - 1) * own;
        }

        return squares > 0 ? products / squares : 0;
    }

    public static HeldOutTruth[] Read(NamedArrays arrays, int channels)
    {
        double[] values = arrays.Numbers("values", null), means = arrays.Numbers("means", values.Length);
        double[] stds = arrays.Numbers("stds", values.Length, std => std >= 0);
        int[] owners = arrays.Integers("channels", values.Length, 0, channels - 1);
        int[] gaps = arrays.Integers("gaps", values.Length, 0, int.MaxValue);
        return [.. values.Select((value, e) => new HeldOutTruth(value, means[e], stds[e], owners[e], gaps[e]))];
    }

    public static void Write(NamedArrays arrays, HeldOutTruth[] truths)
    {
        arrays.Add("values", Array.ConvertAll(truths, truth => truth.Value));
        arrays.Add("means", Array.ConvertAll(truths, truth => truth.Mean));
        arrays.Add("stds", Array.ConvertAll(truths, truth => truth.Std));
        arrays.Add("channels", Array.ConvertAll(truths, truth => (double)truth.Channel));
        arrays.Add("gaps", Array.ConvertAll(truths, truth => (double)truth.Gap));
    }
}
