using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Posteriors;

/// <summary>The covariances Ψᵢ of a factor's rows. Each is a combination of the same few matrices.</summary>
internal abstract class RowCovariance
{
    /// <summary>Row i holds the coefficients of Ψᵢ.</summary>
    public MatrixView Coefficients { get; protected set; }

    /// <summary>Adds the matrix that has the given coefficients to <paramref name="sum"/>.</summary>
    public abstract void AddCombination(Workspace workspace, ReadOnlySpan<double> coefficients, MatrixView sum);

    /// <summary>A column x in scratch, such that tr(ΨᵢM) is row i of the coefficients times x.</summary>
    public abstract MatrixView Traces(Workspace workspace, MatrixView m);

    /// <summary>The diagonal of PᵀΨᵢP in row i, in scratch.</summary>
    public abstract MatrixView Diagonals(Workspace workspace, MatrixView p);

    /// <summary>A matrix C in scratch, with CᵀC = Ψᵢ.</summary>
    public abstract MatrixView Root(Workspace workspace, int row);

    /// <summary>Follows the rows from u to Tu. T need not be square.</summary>
    public abstract void Transform(Workspace workspace, MatrixView t);

    /// <summary>The covariances of a range of rows. Transforming the result leaves this one alone.</summary>
    public abstract RowCovariance Rows(int start, int count);

    /// <summary>Adds Σ weightᵢ Ψᵢ to <paramref name="sum"/>.</summary>
    public void AddSum(Workspace workspace, double[] weights, MatrixView sum)
    {
        using var scope = workspace.Scope();
        AddCombination(workspace, workspace.Multiply(weights.AsRow(), Coefficients).Span, sum);
    }

    /// <summary>E[uuᵀ] for each row u, flattened into one row each, in scratch.</summary>
    public MatrixView SecondMoments(Workspace workspace, MatrixView mean)
    {
        int rank = mean.Columns;
        var moments = workspace.Matrix(mean.Rows, rank * rank);
        for (int i = 0; i < mean.Rows; i++)
        {
            MatrixView row = mean.RowRange(i, 1), moment = moments.RowAsMatrix(i, rank, rank);
            workspace.Backend.Multiply(row.T, row, moment);
            AddCombination(workspace, Coefficients.Row(i), moment);
        }

        return moments;
    }

    /// <summary>The diagonal of PᵀE[uuᵀ]P for each row u, in scratch.</summary>
    public MatrixView SecondDiagonals(Workspace workspace, MatrixView mean, MatrixView p)
    {
        var diagonals = workspace.Multiply(mean, p);
        using var scope = workspace.Scope();
        Elementwise.Square(diagonals.Span);
        Elementwise.AddScaled(1, Diagonals(workspace, p).Span, diagonals.Span);
        return diagonals;
    }
}
