using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>Products with the normal equations of a factor's rows, taken from the entries without forming them.</summary>
/// <param name="layout">The entries.</param>
/// <param name="vectors">The v of each of its fibres.</param>
/// <param name="affordable">The number of products that cost as much as the equations would.</param>
/// <param name="team">Who holds the other entries.</param>
/// <param name="workspace">The fit's workspace.</param>
internal sealed class RowProducts(RowLayout layout, MatrixView vectors, int affordable, Team team, Workspace workspace)
{
    /// <summary>A gradient and two steps are the usual need, and products are offered where one more would still pay.</summary>
    private const int LeastAffordable = 4;

    /// <summary>
    /// Set by timing: for each entry the equations take R(R + 3)/2 operations, and a product as long as this many times R/2.
    /// </summary>
    private const int ProductCost = 5;

    /// <summary>
    /// By the law of Marchenko and Pastur, a row with m random entries for each component has eigenvalues within (1 ± 1/√m)² of
    /// the average row's. With so many, that is well within a factor of two.
    /// </summary>
    private const int EntriesPerComponent = 16;

    /// <summary>The fibres' vectors are kept for all the products. They may take 8 MB, or as much as the layout does.</summary>
    private const double AlwaysKept = 1 << 20, KeptPerEntry = 1.5;

    public int Affordable => affordable;

    /// <summary>The products, in scratch, or null where the equations are better. Every member of a team decides alike.</summary>
    public static RowProducts? IfCheaper(
        RowLayout layout, long entries, TensorView core, MatrixView[] factors, Team team, Workspace workspace)
    {
        int rank = core.Shape[layout.Tree.Leaf], affordable = (rank + 3) / ProductCost;
        double fibres = Math.Min(Shapes.Cells(Array.ConvertAll(factors, factor => factor.Rows)) / layout.Size, entries);
        bool pays = affordable >= LeastAffordable && entries >= (double)EntriesPerComponent * rank * layout.Size;
        return pays && fibres * FibreKernels.Pad(rank) <= Math.Max(AlwaysKept, KeptPerEntry * entries)
            ? new RowProducts(layout, layout.Vectors(workspace, core, factors), affordable, team, workspace)
            : null;
    }

    /// <summary>Writes Σ w d v for each row x, where d = v·x − y, and y is zero unless <paramref name="lessData"/>.</summary>
    /// <returns>Σ w d² over all rows.</returns>
    public double Apply(MatrixView x, bool lessData, MatrixView result)
    {
        using var scope = workspace.Scope();
        var sums = team.Summed(layout.Backproject(workspace, vectors, x, lessData));
        sums.RowRange(0, x.Rows).ColumnRange(0, x.Columns).CopyTo(result);
        return sums[x.Rows, 0];
    }
}
