using System.Globalization;
using BayesTucker.Blocks;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>What a fit in blocks found, over all of its blocks.</summary>
public sealed class BlockSummary
{
    internal BlockSummary(int[] size, int[] overlap, BlockRecord[] all)
    {
        var modelled = Array.FindAll(all, block => block.Rank.Length > 0);
        (Size, Overlap, Count, Records) = (new IndexList(size), new IndexList(overlap), all.Length, all);
        EmptyCount = all.Count(block => block.Observed == 0);
        ObservedCount = all.Sum(block => (long)block.Observed);
        Rank = new IndexList([.. size.Select((_, n) => Median(modelled.Select(block => block.Rank[n])))]);
        NoiseStd = Median(modelled.Select(block => block.NoiseStd));
        LowerBound = modelled.Sum(block => block.LowerBound);
        Iterations = all.Max(block => block.Iterations);
        Converged = all.All(block => block.Converged);
        foreach (var block in all.Where(block => block.Observed > 0))
        {
            Level += (double)block.Observed / ObservedCount * block.Level;
        }

        foreach (var block in all.Where(block => block.Observed > 0))
        {
            double share = Math.Sqrt((double)block.Observed / ObservedCount);
            Spread = double.Hypot(Spread, share * double.Hypot(block.Spread, block.Level - Level));
        }
    }

    /// <summary>The size of the largest block.</summary>
    public IReadOnlyList<int> Size { get; }

    /// <summary>The number of indices that neighbouring blocks share, in each mode.</summary>
    public IReadOnlyList<int> Overlap { get; }

    /// <summary>The number of blocks.</summary>
    public int Count { get; }

    /// <summary>The number of blocks with no observed entry of their own.</summary>
    public int EmptyCount { get; }

    /// <summary>The number of observed entries.</summary>
    public long ObservedCount { get; }

    /// <summary>The median rank of each mode, over the blocks that needed a model. It is zero if none did.</summary>
    public IReadOnlyList<int> Rank { get; }

    /// <summary>The median noise level of those blocks, in the data's unit.</summary>
    public double NoiseStd { get; }

    /// <summary>The sum of their lower bounds.</summary>
    public double LowerBound { get; }

    /// <summary>The most sweeps that a block took.</summary>
    public int Iterations { get; }

    /// <summary>False if a block stopped at <see cref="TuckerOptions.MaxIterations"/>.</summary>
    public bool Converged { get; }

    internal BlockRecord[] Records { get; }

    /// <summary>The mean of all observed entries.</summary>
    internal double Level { get; }

    /// <summary>Their standard deviation.</summary>
    internal double Spread { get; }

    /// <summary>The blocks, their median rank and their median noise level, on one line.</summary>
    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{Count} blocks of {Shapes.Describe([.. Size])}: median rank {Shapes.Place([.. Rank])}, noise {NoiseStd:G4}");

    private static T? Median<T>(IEnumerable<T> values) =>
        values.Order().ToArray() is [_, ..] sorted ? sorted[sorted.Length / 2] : default;
}
