using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Series;

/// <summary>The weighted Gram matrix of a complete series and its lagged copies. It serves any choice among those lags.</summary>
/// <param name="Lags">The lags, ascending.</param>
/// <param name="Gram">The matrix, with a block for lag 0 and one for each of those.</param>
/// <param name="Steps">The steps' worth of data in it.</param>
internal sealed record LaggedMoments(int[] Lags, MatrixView Gram, double Steps)
{
    /// <summary>Steps that are gathered at once: enough for a fast product, and few enough for the cache.</summary>
    public const int Batch = 256;

    public int Channels => Gram.Rows / (Lags.Length + 1);

    /// <summary>The moments of some steps of a series.</summary>
    public static LaggedMoments Of(MatrixView series, int[] steps, double[] weights, int[] lags, Workspace workspace)
    {
        int size = (lags.Length + 1) * series.Columns;
        var gram = new MatrixView(size, size);
        foreach (int[] batch in steps.Chunk(Batch))
        {
            using var scope = workspace.Scope();
            var design = Design(series, batch, lags, workspace);
            for (int i = 0; i < batch.Length; i++)
            {
                Elementwise.Scale(Math.Sqrt(weights[batch[i]]), design.Row(i));
            }

            workspace.Backend.AddGram(design.T, gram);
        }

        return new LaggedMoments(lags, gram, steps.Length);
    }

    /// <summary>A row for each step, in scratch: its values and those at each lag. The series is zero before its start.</summary>
    public static MatrixView Design(MatrixView series, int[] steps, int[] lags, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        var design = workspace.Zeros(steps.Length, (lags.Length + 1) * series.Columns);
        for (int i = 0; i < steps.Length; i++)
        {
            series.Row(steps[i]).CopyTo(design.Row(i));
            for (int k = 0; k < lags.Length && lags[k] <= steps[i]; k++)
            {
                series.Row(steps[i] - lags[k]).CopyTo(design.Row(i)[((k + 1) * series.Columns)..]);
            }
        }

        return design;
    }

    /// <summary>These moments and a multiple of others with the same lags.</summary>
    public LaggedMoments Plus(double factor, LaggedMoments other)
    {
        var sum = Gram.Copy();
        Elementwise.AddScaled(factor, other.Gram.Span, sum.Span);
        return new LaggedMoments(Lags, sum, Steps + (factor * other.Steps));
    }

    /// <summary>The Gram matrix of lag 0 and the given lags, in scratch.</summary>
    public MatrixView Select(int[] lags, Workspace workspace)
    {
        int[] blocks = [0, .. lags.Select(lag => 1 + Array.IndexOf(Lags, lag))];
        var gram = workspace.Matrix(blocks.Length * Channels, blocks.Length * Channels);
        for (int i = 0; i < blocks.Length; i++)
        {
            for (int j = 0; j < blocks.Length; j++)
            {
                Block(Gram, blocks[i], blocks[j]).CopyTo(Block(gram, i, j));
            }
        }

        return gram;
    }

    private MatrixView Block(MatrixView matrix, int row, int column) =>
        matrix.RowRange(row * Channels, Channels).ColumnRange(column * Channels, Channels);
}
