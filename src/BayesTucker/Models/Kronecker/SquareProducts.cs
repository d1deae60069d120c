using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.FullRank;

/// <summary>Products with a square matrix along each mode, which need only one more copy of the tensor.</summary>
internal static class SquareProducts
{
    /// <summary>
    /// Overwrites x with Mx or Mᵀx, where M is the Kronecker product of the matrices. A default one is the identity.
    /// </summary>
    public static void MultiplyInPlace(this Workspace workspace, TensorView x, MatrixView[] matrices, bool transpose = false)
    {
        using var scope = workspace.Scope();
        var (result, spare) = workspace.Alternate(x, workspace.Tensor(x.Shape), matrices, transpose);
        if (spare.Span == x.Span)
        {
            result.Span.CopyTo(x.Span);
        }
    }

    /// <summary>Overwrites x with Mᵀ diag(d) Mx.</summary>
    public static void MultiplyInPlace(this Workspace workspace, TensorView x, MatrixView[] matrices, ReadOnlySpan<double> d)
    {
        // The number of products is even, so the last one lands in x.
        using var scope = workspace.Scope();
        var (half, spare) = workspace.Alternate(x, workspace.Tensor(x.Shape), matrices, transpose: false);
        Elementwise.Multiply(d, half.Span);
        workspace.Alternate(half, spare, matrices, transpose: true);
    }

    private static (TensorView Result, TensorView Spare) Alternate(
        this Workspace workspace, TensorView x, TensorView spare, MatrixView[] matrices, bool transpose)
    {
        foreach (var (mode, matrix) in matrices.Index().Where(one => one.Item.Data is not null))
        {
            workspace.ModeProduct(x, transpose ? matrix.T : matrix, mode, spare);
            (x, spare) = (spare, x);
        }

        return (x, spare);
    }
}
