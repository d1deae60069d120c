using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>How much of the signal each component holds, and the orders and truncations that follow from it.</summary>
internal static class Components
{
    /// <summary>The sum of squares of each component of a mode on its own, as a share of their total.</summary>
    public static double[] Shares(this Fitted fitted, Workspace workspace, int mode)
    {
        using var scope = workspace.Scope();
        var mean = fitted.Modes[mode].Mean;
        MatrixView own = workspace.Multiply(mean.T, mean), others = Others(fitted, workspace, mode);
        double[] energy = [.. Enumerable.Range(0, others.Rows).Select(r => Math.Max(others[r, r] * own[r, r], 0))];
        double total = energy.Sum();
        return total > 0 ? Array.ConvertAll(energy, part => part / total) : energy;
    }

    /// <summary>
    /// Turns each learnt factor to its principal axes if it may, and orders them by falling share, with the largest entry of each
    /// positive.
    /// </summary>
    public static Fitted InOrder(this Fitted fitted, Workspace workspace, bool mayTurn = true)
    {
        for (int n = 0; n < fitted.Modes.Length; n++)
        {
            if (!fitted.Modes[n].IsFixed)
            {
                using var scope = workspace.Scope();
                if (mayTurn)
                {
                    var (forward, back, precision) = PrincipalAxes.Of(workspace, fitted.Modes[n], Others(fitted, workspace, n));
                    fitted = fitted.Transformed(workspace, n, forward, back, precision);
                }
                double[] shares = fitted.Shares(workspace, n);
                fitted = Keep(fitted, workspace, n, [.. Enumerable.Range(0, shares.Length).OrderByDescending(r => shares[r])]);
            }
        }

        return fitted;
    }

    /// <summary>Keeps the leading components. What the others held counts as noise from then on.</summary>
    public static Fitted Truncated(this Fitted fitted, Workspace workspace, int[] rank)
    {
        double lost = EnergyOutside(fitted, workspace, rank) / Shapes.Cells(fitted.Shape);
        double variance = fitted.NoiseInflation * fitted.UnitNoiseVariance;
        for (int n = 0; n < rank.Length; n++)
        {
            fitted = Keep(fitted, workspace, n, [.. Enumerable.Range(0, rank[n])]);
        }

        return fitted with
        {
            NoisePrecision = fitted.NoisePrecision * variance / (variance + lost),
            Summary = fitted.Summary with { ExplainedShare = Math.Max(fitted.Summary.ExplainedShare - lost, 0) },
        };
    }

    /// <summary>Drops the cheapest last component again and again, for as long as what is left holds the share.</summary>
    public static int[] RankHolding(this Fitted fitted, Workspace workspace, double share)
    {
        int[] rank = fitted.Core.Shape.ToArray();
        double[][] shares = [.. rank.Select((_, n) => fitted.Shares(workspace, n))];
        List<int[]> path = [[.. rank]];
        while (rank.Max() > 1)
        {
            rank[Enumerable.Range(0, rank.Length).Where(n => rank[n] > 1).MinBy(n => shares[n][rank[n] - 1])]--;
            path.Add([.. rank]);
        }

        double allowed = (1 - share) * EnergyOutside(fitted, workspace, new int[rank.Length]);
        int holds = 0, fails = path.Count;
        while (fails - holds > 1)
        {
            int middle = (holds + fails) / 2;
            (holds, fails) = EnergyOutside(fitted, workspace, path[middle]) <= allowed ? (middle, fails) : (holds, middle);
        }

        // Where the cheapest component cannot go, that of another mode still may, since the two overlap.
        rank = path[holds];
        for (int n = 0; n < rank.Length; n++)
        {
            while (rank[n] > 1 && EnergyOutside(fitted, workspace, [.. rank[..n], rank[n] - 1, .. rank[(n + 1)..]]) <= allowed)
            {
                rank[n]--;
            }
        }

        return rank;
    }

    /// <summary>The variance of the predictive mean over all cells, in the unit of the scale.</summary>
    public static double SignalVariance(this Fitted fitted, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var averages = Array.ConvertAll(
            fitted.Means, mean => workspace.Multiply(Enumerable.Repeat(1.0 / mean.Rows, mean.Rows).ToArray().AsRow(), mean));
        double level = workspace.Multiply(fitted.UnitCore(workspace), averages).Span[0];
        double meanSquare = EnergyOutside(fitted, workspace, new int[averages.Length]) / Shapes.Cells(fitted.Shape);
        return Math.Max(meanSquare - (level * level), 0);
    }

    private static MatrixView[] Grams(Fitted fitted, Workspace workspace) =>
        Array.ConvertAll(fitted.Means, mean => workspace.Multiply(mean.T, mean));

    /// <summary>Ḡ₍ₙ₎ (⊗ₖ≠ₙ ŪₖᵀŪₖ) Ḡ₍ₙ₎ᵀ in the unit of the scale, in scratch.</summary>
    private static MatrixView Others(Fitted fitted, Workspace workspace, int mode)
    {
        var core = fitted.UnitCore(workspace);
        return workspace.Contract(workspace.Multiply(core, Grams(fitted, workspace), mode), core, mode);
    }

    /// <summary>The sum of squares of what a truncation removes, in the unit of the scale.</summary>
    private static double EnergyOutside(Fitted fitted, Workspace workspace, int[] rank)
    {
        using var scope = workspace.Scope();
        var rest = fitted.UnitCore(workspace);
        int[] index = new int[rank.Length];
        for (int left = Shapes.Length(rank); left > 0; left--, Shapes.Advance(index, rank))
        {
            rest.Span[Shapes.Position(index, rest.Shape)] = 0;
        }

        return Math.Max(Elementwise.Dot(workspace.Multiply(rest, Grams(fitted, workspace)).Span, rest.Span), 0);
    }

    private static Fitted Keep(Fitted fitted, Workspace workspace, int n, int[] kept)
    {
        using var scope = workspace.Scope();
        var mode = fitted.Modes[n];
        var t = workspace.Selection(kept, mode.Mean.Columns);
        for (int r = 0; r < kept.Length && !mode.IsFixed; r++)
        {
            int column = kept[r], largest = Enumerable.Range(0, mode.Mean.Rows).MaxBy(i => Math.Abs(mode.Mean[i, column]));
            t[r, column] = mode.Mean[largest, column] < 0 ? -1 : 1;
        }

        return fitted.Transformed(workspace, n, t, t, Array.ConvertAll(kept, r => mode.Precision[r]));
    }
}
