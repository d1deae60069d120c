using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>Ψᵢ = W diag(sᵢ) Wᵀ, where the coefficients sᵢ are called the spread.</summary>
internal sealed class SharedBasisCovariance : RowCovariance
{
    public SharedBasisCovariance(MatrixView basis, MatrixView spread) => (Basis, Coefficients) = (basis, spread);

    /// <summary>W, with a row per component.</summary>
    public MatrixView Basis { get; private set; }

    /// <summary>The covariance of rows that are known exactly.</summary>
    public static SharedBasisCovariance Zero(int rows, int rank) => new(new MatrixView(rank, 1), new MatrixView(rows, 1));

    /// <summary>Takes a copy of a new basis, and makes room for its spread.</summary>
    public void Reset(MatrixView basis) =>
        (Basis, Coefficients) = (Basis.Overwritten(basis), Coefficients.Resized(Coefficients.Rows, basis.Columns));

    public override void AddCombination(Workspace workspace, ReadOnlySpan<double> coefficients, MatrixView sum) =>
        workspace.AddCongruence(Basis, coefficients, sum);

    public override MatrixView Traces(Workspace workspace, MatrixView m) => workspace.CongruenceDiagonal(Basis, m).T;

    public override MatrixView Diagonals(Workspace workspace, MatrixView p)
    {
        var overlap = workspace.Multiply(Basis.T, p);
        Elementwise.Square(overlap.Span);
        return workspace.Multiply(Coefficients, overlap);
    }

    public override MatrixView Root(Workspace workspace, int row)
    {
        var root = workspace.Copy(Basis.T);
        for (int q = 0; q < root.Rows; q++)
        {
            Elementwise.Scale(Math.Sqrt(Coefficients[row, q]), root.Row(q));
        }

        return root;
    }

    public override void Transform(Workspace workspace, MatrixView t)
    {
        using var scope = workspace.Scope();
        Basis = Basis.Overwritten(workspace.Multiply(t, Basis));
    }

    public override RowCovariance Rows(int start, int count) =>
        new SharedBasisCovariance(Basis.Copy(), Coefficients.RowRange(start, count));
}
