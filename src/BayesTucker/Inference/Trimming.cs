using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// A component that has latched on to the noise can be stable although the bound is higher without it.
/// It shows as a weak last component after well determined ones, and a short trial decides whether it stays.
/// </summary>
internal static class Trimming
{
    /// <summary>A suspect has at least this share of its second moment in its variance, and ten times its neighbour's.</summary>
    private const double Uncertain = 0.1, Apart = 10;

    /// <summary>The posterior without a mode's last component, as a guess. Null if that component is no suspect.</summary>
    public static Guess? Without(Posterior q, int mode, Problem problem)
    {
        var factor = q.Factors[mode];
        int kept = factor.Rank - 1;
        if (kept == 0 || problem.Settings.Modes[mode].IsRankFixed || factor.Roughness?.Smoothness.Order > 0
            || 1 - factor.MeanShare(kept) < Math.Max(Uncertain, Apart * (1 - factor.MeanShare(kept - 1))))
        {
            return null;
        }

        var workspace = problem.Workspace;
        using var scope = workspace.Scope();
        var core = workspace.ModeProduct(q.Core.Mean, workspace.Identity(factor.Rank).RowRange(0, kept), mode).Copy();
        int RankOf(int n) => core.Shape[n];
        return new Guess(core, [.. q.Means.Select((mean, n) => mean.ColumnRange(0, RankOf(n)))], q.Noise.Precision, problem.Data.Scale)
        {
            Precisions = [.. q.Factors.Select((other, n) => other.Precision[..RankOf(n)])],
            CorePrecision = q.Core.Precision,
            Smoothness = Array.ConvertAll(q.Factors, other => other.Roughness?.Smoothness ?? default),
        };
    }
}
