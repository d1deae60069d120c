using System.Numerics.Tensors;
using BayesTucker.Kernels;

namespace BayesTucker.Neighbours.Series;

/// <summary>The weighted Gram matrix of a complete series and its lagged copies. It serves any choice among those lags.</summary>
internal sealed class LaggedMoments
{
    private const int Stretch = 512;

    private readonly int[] _lags;
    private readonly MatrixView _gram;

    /// <param name="series">The series, taken as zero before its start.</param>
    /// <param name="weights">The weight of each step, which may be zero.</param>
    /// <param name="lags">The lags, ascending.</param>
    /// <param name="workspace">The threads and scratch.</param>
    public LaggedMoments(MatrixView series, double[] weights, int[] lags, Workspace workspace)
    {
        (_lags, Channels, Steps) = ([0, .. lags], series.Columns, weights.Count(weight => weight > 0));
        _gram = new MatrixView(_lags.Length * Channels, _lags.Length * Channels);
        using var scope = workspace.Scope();
        var design = workspace.Matrix(Stretch, _gram.Columns);
        for (int start = 0; start < series.Rows; start += Stretch)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(Stretch, series.Rows - start);
            for (int t = start; t < start + count; t++)
            {
                var row = design.Row(t - start);
                row.Clear();
                for (int k = 0; k < _lags.Length && _lags[k] <= t; k++)
                {
                    TensorPrimitives.Multiply(series.Row(t - _lags[k]), Math.Sqrt(weights[t]), row.Slice(k * Channels, Channels));
                }
            }

            workspace.Backend.AddGram(design.RowRange(0, count).T, _gram);
        }
    }

    public int Channels { get; }

    /// <summary>The number of steps that have weight.</summary>
    public int Steps { get; }

    /// <summary>The Gram matrix of lag 0 and the given lags, in scratch.</summary>
    public MatrixView Select(int[] lags, Workspace workspace)
    {
        int[] blocks = [0, .. lags.Select(lag => Array.IndexOf(_lags, lag))];
        var gram = workspace.Matrix(blocks.Length * Channels, blocks.Length * Channels);
        for (int i = 0; i < blocks.Length; i++)
        {
            for (int j = 0; j < blocks.Length; j++)
            {
                Block(_gram, blocks[i], blocks[j], Channels).CopyTo(Block(gram, i, j, Channels));
            }
        }

        return gram;
    }

    private static MatrixView Block(MatrixView matrix, int row, int column, int size) =>
        matrix.RowRange(row * size, size).ColumnRange(column * size, size);
}
