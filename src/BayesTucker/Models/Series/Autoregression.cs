using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>
/// A vector autoregression of mean zero. With steps as rows, the shocks (xₜ − Σ xₜ₋ₗAₗ)W are independent and of variance 1.
/// </summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Slopes">The Aₗ, one below the other.</param>
/// <param name="Whitening">W, which is symmetric, so that each shock belongs mainly to one channel.</param>
/// <param name="Opening">Row k is the variance of the shocks at the start of the series, where only k lags exist.</param>
internal sealed record Autoregression(int[] Lags, MatrixView Slopes, MatrixView Whitening, MatrixView Opening)
{
    public int Channels => Whitening.Rows;

    /// <summary>The Aₗ at a place in <see cref="Lags"/>.</summary>
    public MatrixView SlopesAt(int index) => Slopes.RowRange(index * Channels, Channels);

    /// <summary>The shocks of a series that is zero before its start.</summary>
    public void ToShocks(MatrixView series, MatrixView shocks, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var errors = workspace.Zeros(series.Rows, Channels);
        for (int k = 0; k < Lags.Length && series.Rows - Lags[k] is > 0 and var rows; k++)
        {
            workspace.Backend.Multiply(series.RowRange(0, rows), SlopesAt(k), errors.RowRange(Lags[k], rows), accumulate: true);
        }

        TensorPrimitives.Subtract(series.Span, errors.Span, errors.Span);
        workspace.Backend.Multiply(errors, Whitening, shocks);
    }

    /// <summary>The transpose of the linear map <see cref="ToShocks"/>.</summary>
    public void FromShocks(MatrixView shocks, MatrixView series, Workspace workspace)
    {
        using var scope = workspace.Scope();
        var errors = workspace.Matrix(series.Rows, Channels);
        workspace.Backend.Multiply(shocks, Whitening, series);
        TensorPrimitives.Negate(series.Span, errors.Span);
        for (int k = 0; k < Lags.Length && series.Rows - Lags[k] is > 0 and var rows; k++)
        {
            workspace.Backend.Multiply(errors.RowRange(Lags[k], rows), SlopesAt(k).T, series.RowRange(0, rows), accumulate: true);
        }
    }

    /// <summary>How a channel moves the shocks of a step: one row for each channel at lag 0, and then at each lag.</summary>
    public MatrixView Responses(Workspace workspace)
    {
        var responses = workspace.Matrix(Channels + Slopes.Rows, Channels);
        Whitening.CopyTo(responses.RowRange(0, Channels));
        workspace.Backend.Multiply(Slopes, Whitening, responses.RowRange(Channels, Slopes.Rows));
        Elementwise.Scale(-1, responses.RowRange(Channels, Slopes.Rows).Span);
        return responses;
    }
}
