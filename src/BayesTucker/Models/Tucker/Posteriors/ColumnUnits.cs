using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>
/// The start and the hyperpriors expect factors with entries near 1, so a fit sees a fixed factor in other units.
/// These are powers of two, with which the factor comes back bit for bit.
/// </summary>
internal static class ColumnUnits
{
    /// <summary>The power of two nearest to each column's root mean square, or 1 for a column of zeros.</summary>
    public static double[] Of(MatrixView factor) =>
    [
        .. factor.ToMatrix().EnumerateColumns()
            .Select(column => EntryStore.RootMeanSquare(column.ToArray(), column.Count, Team.Alone))
            .Select(size => size > 0 ? Math.ScaleB(1, (int)Math.Round(Math.Log2(size))) : 1),
    ];

    /// <summary>The same posterior of the tensor, with each column of one factor multiplied by a number.</summary>
    public static Fitted Rescaled(this Fitted fitted, Workspace workspace, int n, double[] by)
    {
        using var scope = workspace.Scope();
        double[] precision = [.. fitted.Modes[n].Precision.Zip(by, (lambda, value) => lambda * value * value)];
        var inverse = workspace.Diagonal(Array.ConvertAll(by, value => 1 / value));
        return fitted.Transformed(workspace, n, workspace.Diagonal(by), inverse, precision);
    }
}
