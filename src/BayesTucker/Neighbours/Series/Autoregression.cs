using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Neighbours.Series;

/// <summary>
/// A vector autoregression of mean zero. With time steps as rows, the shocks (xₜ − Σ xₜ₋ₗAₗ)W are independent and of variance 1.
/// </summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Cross">The Aₗ of the first lags, one below the other. At these lags every channel depends on every other.</param>
/// <param name="Own">The diagonal of each later Aₗ, as a row. At these lags a channel depends on its own past alone.</param>
/// <param name="Whitening">W, which is symmetric, so that each shock belongs mainly to one channel.</param>
/// <param name="Opening">Row k is the variance of the shocks at the start of the series, where only k lags exist.</param>
internal sealed record Autoregression(int[] Lags, MatrixView Cross, MatrixView Own, MatrixView Whitening, MatrixView Opening)
{
    // Steps taken at once: the rows that they touch stay in the cache.
    private const int Stretch = 256;

    public int Channels => Whitening.Rows;

    public int CrossLags => Cross.Rows / Channels;

    /// <summary>Aₗ for one of the first <see cref="CrossLags"/> lags.</summary>
    public MatrixView Slopes(int index) => Cross.RowRange(index * Channels, Channels);

    /// <summary>The shocks of a series that is zero before its start.</summary>
    public void ToShocks(MatrixView series, MatrixView shocks, Workspace workspace)
    {
        using var scope = workspace.Scope();
        MatrixView own = RepeatedOwn(workspace), buffer = workspace.Matrix(Stretch, Channels);
        for (int start = 0; start < series.Rows; start += Stretch)
        {
            int count = Math.Min(Stretch, series.Rows - start);
            var errors = buffer.RowRange(0, count);
            errors.Span.Clear();
            for (int k = 0; k < Lags.Length && Lags[k] < start + count; k++)
            {
                int skipped = Math.Max(0, Lags[k] - start), rows = count - skipped;
                AddLag(k, own, series.RowRange(start + skipped - Lags[k], rows), errors.RowRange(skipped, rows), false, workspace);
            }

            TensorPrimitives.Subtract(series.RowRange(start, count).Span, errors.Span, errors.Span);
            workspace.Backend.Multiply(errors, Whitening, shocks.RowRange(start, count));
        }
    }

    /// <summary>The transpose of the linear map <see cref="ToShocks"/>.</summary>
    public void FromShocks(MatrixView shocks, MatrixView series, Workspace workspace)
    {
        using var scope = workspace.Scope();
        MatrixView own = RepeatedOwn(workspace), buffer = workspace.Matrix(Stretch, Channels);
        for (int start = 0; start < series.Rows; start += Stretch)
        {
            int count = Math.Min(Stretch, series.Rows - start);
            MatrixView errors = buffer.RowRange(0, count), now = series.RowRange(start, count);
            workspace.Backend.Multiply(shocks.RowRange(start, count), Whitening, now);
            TensorPrimitives.Negate(now.Span, errors.Span);
            for (int k = 0; k < Lags.Length && Lags[k] < start + count; k++)
            {
                int skipped = Math.Max(0, Lags[k] - start), rows = count - skipped;
                AddLag(k, own, errors.RowRange(skipped, rows), series.RowRange(start + skipped - Lags[k], rows), true, workspace);
            }
        }
    }

    /// <summary>How a channel moves the shocks of a step: one row for each channel at lag 0, and then at each lag.</summary>
    public MatrixView Responses(Workspace workspace)
    {
        var responses = workspace.Matrix((Lags.Length + 1) * Channels, Channels);
        workspace.Backend.Multiply(Cross, Whitening, responses.RowRange(Channels, Cross.Rows));
        for (int i = 0; i < Own.Rows * Channels; i++)
        {
            TensorPrimitives.Multiply(Whitening.Row(i % Channels), Own.Span[i], responses.Row(Channels + Cross.Rows + i));
        }

        Elementwise.Scale(-1, responses.RowRange(Channels, Lags.Length * Channels).Span);
        Whitening.CopyTo(responses.RowRange(0, Channels));
        return responses;
    }

    private MatrixView RepeatedOwn(Workspace workspace)
    {
        var repeated = workspace.Matrix(Own.Rows * Stretch, Channels);
        for (int i = 0; i < repeated.Rows; i++)
        {
            Own.Row(i / Stretch).CopyTo(repeated.Row(i));
        }

        return repeated;
    }

    private void AddLag(int index, MatrixView own, MatrixView from, MatrixView sum, bool transposed, Workspace workspace)
    {
        if (index < CrossLags)
        {
            workspace.Backend.Multiply(from, transposed ? Slopes(index).T : Slopes(index), sum, accumulate: true);
        }
        else
        {
            TensorPrimitives.MultiplyAdd(from.Span, own.RowRange((index - CrossLags) * Stretch, from.Rows).Span, sum.Span, sum.Span);
        }
    }
}
