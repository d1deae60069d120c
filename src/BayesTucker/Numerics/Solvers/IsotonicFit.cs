namespace BayesTucker.Solvers;

/// <summary>The nearest sequence that never falls, in the sense of least squares, by pooling adjacent violators.</summary>
internal static class IsotonicFit
{
    public static void InPlace(Span<double> values)
    {
        Stack<(double Mean, int Count)> pools = [];
        foreach (double value in values)
        {
            var (mean, count) = (value, 1);
            while (pools.TryPeek(out var before) && before.Mean > mean)
            {
                count += pools.Pop().Count;
                mean = double.Lerp(mean, before.Mean, (double)before.Count / count);
            }

            pools.Push((mean, count));
        }

        foreach (var (mean, count) in pools)
        {
            values[^count..].Fill(mean);
            values = values[..^count];
        }
    }
}
