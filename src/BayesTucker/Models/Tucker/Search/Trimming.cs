using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// Components that have latched on to the noise can take hundreds of sweeps to die, or be stable although the bound is higher
/// without them. They show as a weak tail after well determined ones, and a short trial decides whether they stay.
/// </summary>
internal static class Trimming
{
    /// <summary>Empirical: a tail starts with this share of its second moment as variance, ten times its neighbour's.</summary>
    private const double Uncertain = 0.1, Apart = 10;

    /// <summary>The rank without each mode's weak tail.</summary>
    public static int[] Rank(Posterior q, Problem problem) => [.. q.Factors.Select((factor, n) =>
    {
        bool StartsTail(int r) => 1 - factor.MeanShare(r) >= Math.Max(Uncertain, Apart * (1 - factor.MeanShare(r - 1)));
        return problem.Modes[n].IsRankFixed || factor.Smoothness.Order > 0
            ? factor.Rank
            : Enumerable.Range(1, factor.Rank - 1).LastOrDefault(StartsTail, factor.Rank);
    })];

    /// <summary>The posterior's leading components, as a starting point.</summary>
    public static StartingPoint Cut(Posterior q, int[] rank, Problem problem)
    {
        var workspace = problem.Workspace;
        using var scope = workspace.Scope();
        MatrixView[] leading = [.. q.Rank.Select((size, n) => workspace.Identity(size).RowRange(0, rank[n]))];
        MatrixView[] factors = [.. q.Means.Select((mean, n) => mean.ColumnRange(0, rank[n]))];
        return new StartingPoint(workspace.Multiply(q.Core.Mean, leading).Copy(), factors, q.Noise.Precision)
        {
            Precisions = [.. q.Factors.Select((factor, n) => factor.Precision[..rank[n]])],
            CorePrecision = q.Core.Precision,
            Weights = q.Noise.Weights,
            Smoothness = Array.ConvertAll(q.Factors, factor => factor.Smoothness),
        };
    }
}
