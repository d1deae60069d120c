using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Series;

/// <summary>
/// The precision of the gaps under an autoregression. Gaps further apart than the longest lag do not meet in it.
/// </summary>
internal static class GapPrecision
{
    /// <summary>The root mean square width of the band, whose square is the cost of factorising for each gap.</summary>
    public static double Width(GappedSeries series, int longestLag)
    {
        double squares = 0;
        for (int t = 0; t < series.Steps; t++)
        {
            double width = series.GapsBefore(t + longestLag + 1) - series.GapsBefore(t);
            squares += (series.GapsBefore(t + 1) - series.GapsBefore(t)) * width * width;
        }

        return Math.Sqrt(squares / Math.Max(1, series.Gaps.Length));
    }

    /// <summary>Builds and factorises it in scratch. The weights are the reciprocal standard deviations of the shocks.</summary>
    public static EnvelopeCholesky Factor(GappedSeries series, Autoregression model, MatrixView weights, Workspace workspace)
    {
        Span<int> ends = workspace.Integers(series.Gaps.Length);
        for (int t = 0; t < series.Steps; t++)
        {
            ends[series.GapsBefore(t)..series.GapsBefore(t + 1)].Fill(series.GapsBefore(t + model.Lags[^1] + 1));
        }

        var precision = new EnvelopeCholesky(ends, workspace);
        using var scope = workspace.Scope();
        int channels = series.Channels;
        MatrixView responses = model.Responses(workspace), rows = workspace.Matrix(responses.Rows, channels);

        // The gaps that reach one step's shocks lie in a few runs of consecutive numbers, with one row of responses each.
        Span<(int First, int Count)> runs = new (int, int)[model.Lags.Length + 1];
        for (int t = 0; t < series.Steps; t++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            int count = 0, used = 0;
            for (int k = model.Lags.Length; k >= 0; k--)
            {
                int step = k == 0 ? t : t - model.Lags[k - 1], first = series.GapsBefore(step), end = series.GapsBefore(step + 1);
                if (end > first && (used == 0 || runs[used - 1].First + runs[used - 1].Count < first))
                {
                    runs[used++] = (first, 0);
                }

                for (int gap = first; gap < end; gap++, runs[used - 1].Count++)
                {
                    var response = responses.Row(series.Gaps[gap] + ((k - step) * channels));
                    TensorPrimitives.Multiply(response, weights.Row(t), rows.Row(count++));
                }
            }

            precision.AddGram(rows.RowRange(0, count), runs[..used]);
        }

        precision.Factor();
        return precision;
    }
}
