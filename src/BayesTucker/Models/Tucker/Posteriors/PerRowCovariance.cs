using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>A full matrix for each row, as the exact method has. Its entries are the coefficients.</summary>
internal sealed class PerRowCovariance : RowCovariance
{
    public PerRowCovariance(MatrixView entries) => Coefficients = entries;

    private int Rank => (int)Math.Round(Math.Sqrt(Coefficients.Columns));

    public override void AddCombination(Workspace workspace, ReadOnlySpan<double> coefficients, MatrixView sum) =>
        Elementwise.AddScaled(1, coefficients, sum.Span);

    public override MatrixView Traces(Workspace workspace, MatrixView m) => workspace.Copy(m).Flattened().T;

    public override MatrixView Diagonals(Workspace workspace, MatrixView p)
    {
        var diagonals = workspace.Matrix(Coefficients.Rows, p.Columns);
        for (int i = 0; i < diagonals.Rows; i++)
        {
            using var scope = workspace.Scope();
            workspace.CongruenceDiagonal(p, Coefficients.RowAsMatrix(i, Rank, Rank)).Span.CopyTo(diagonals.Row(i));
        }

        return diagonals;
    }

    public override MatrixView Root(Workspace workspace, int row) =>
        workspace.SquareRoot(Coefficients.RowAsMatrix(row, Rank, Rank));

    public override void Transform(Workspace workspace, MatrixView t)
    {
        using var scope = workspace.Scope();
        int rows = Coefficients.Rows;
        var stack = workspace.Multiply(Coefficients.AsTensor(workspace, [rows, Rank, Rank]), [default, t, t]);
        Coefficients = Coefficients.Overwritten(stack.AsMatrix());
    }

    public override RowCovariance Rows(int start, int count) => new PerRowCovariance(Coefficients.RowRange(start, count).Copy());
}
