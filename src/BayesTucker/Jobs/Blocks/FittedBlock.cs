namespace BayesTucker.Blocks;

/// <summary>What is known of one block, apart from its entries.</summary>
/// <param name="Observed">The number of observed entries that it owns.</param>
/// <param name="Level">Their mean.</param>
/// <param name="Spread">Their standard deviation.</param>
/// <param name="Rank">Its model's rank. This is empty if it needed no model, or had too few entries for one.</param>
/// <param name="NoiseStd">Its noise level.</param>
/// <param name="LowerBound">Its model's lower bound.</param>
/// <param name="Iterations">Its number of sweeps.</param>
/// <param name="Converged">False if its sweeps ran out.</param>
internal sealed record BlockRecord(
    int Observed, double Level, double Spread, int[] Rank, double NoiseStd, double LowerBound, int Iterations, bool Converged)
{
    private const int Scalars = 7;

    /// <summary>The number of doubles that hold a record.</summary>
    public static int Length(int order) => Scalars + order;

    public static BlockRecord FromNumbers(double[] n) =>
        new((int)n[0], n[1], n[2], [.. n[Scalars..].Where(r => r > 0).Select(r => (int)r)], n[3], n[4], (int)n[5], n[6] > 0);

    public double[] ToNumbers(int order) =>
        [Observed, Level, Spread, NoiseStd, LowerBound, Iterations, Converged ? 1 : 0,
            .. Rank.Length > 0 ? Rank : new int[order]];
}

/// <summary>A finished block, over the box that it was fitted to.</summary>
/// <param name="Record">Its summary.</param>
/// <param name="Mean">Each entry's predictive mean, or NaN where the block knows nothing.</param>
/// <param name="Std">Each entry's predictive standard deviation with the noise, or NaN where the block cannot tell.</param>
internal sealed record FittedBlock(BlockRecord Record, double[] Mean, double[] Std)
{
    public static FittedBlock FromNumbers(double[] numbers, int order)
    {
        int start = BlockRecord.Length(order), middle = (start + numbers.Length) / 2;
        return new(BlockRecord.FromNumbers(numbers[..start]), numbers[start..middle], numbers[middle..]);
    }

    /// <summary>The record, the means and the standard deviations in one list, for a file or another process.</summary>
    public double[] ToNumbers(int order) => [.. Record.ToNumbers(order), .. Mean, .. Std];
}
