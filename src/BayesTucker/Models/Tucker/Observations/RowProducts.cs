using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>Products with the normal equations of a factor's rows, taken from the entries without forming them.</summary>
internal sealed class RowProducts(RowLayout layout, TensorView core, MatrixView[] factors, Team team, Workspace workspace)
{
    /// <summary>A gradient and two steps are the usual need, and products are offered where one more would still pay.</summary>
    private const int LeastAffordable = 4;

    /// <summary>
    /// By the law of Marchenko and Pastur, a row with m random entries for each component has eigenvalues within (1 ± 1/√m)² of
    /// the average row's. With so many, that is well within a factor of two.
    /// </summary>
    private const int EntriesPerComponent = 16;

    /// <summary>The number of products that cost as much as the equations would.</summary>
    public int Affordable { get; private init; }

    /// <summary>The products, or null where the equations are cheaper. Every member of a team decides alike.</summary>
    public static RowProducts? IfCheaper(
        RowLayout layout, long entries, TensorView core, MatrixView[] factors, Team team, Workspace workspace)
    {
        // Both ways first contract the core down to each level's nodes, which are no more than its cells or the entries.
        double contraction = 0, nodes = 1, width = core.Length;
        foreach (int mode in layout.Tree.Modes[..^1])
        {
            nodes = Math.Min(nodes * factors[mode].Rows, entries);
            contraction += nodes * width / entries;
            width /= core.Shape[mode];
        }

        double rank = core.Shape[layout.Tree.Leaf];
        double affordable = (contraction + (rank * (rank + 3) / 2)) / (contraction + (2 * rank));
        return affordable >= LeastAffordable && entries >= EntriesPerComponent * rank * layout.Size
            ? new RowProducts(layout, core, factors, team, workspace) { Affordable = (int)affordable }
            : null;
    }

    /// <summary>Writes Σ w d v for each row x, where d = v·x − y, and y is zero unless <paramref name="lessData"/>.</summary>
    /// <returns>Σ w d² over all rows.</returns>
    public double Apply(MatrixView x, bool lessData, MatrixView result)
    {
        using var scope = workspace.Scope();
        MatrixView[] changed = [.. factors];
        changed[layout.Tree.Leaf] = x;
        var sums = team.Summed(layout.Backproject(workspace, core, changed, lessData));
        sums.RowRange(0, x.Rows).ColumnRange(0, x.Columns).CopyTo(result);
        return sums[x.Rows, 0];
    }
}
