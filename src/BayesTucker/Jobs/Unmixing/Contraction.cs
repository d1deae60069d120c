using System.Runtime.CompilerServices;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>
/// A tensor times each component's loadings in every mode but one (the MTTKRP). The modes form two groups, and one pass over
/// the tensor serves a whole group. So a sweep must ask for the modes in order, and change only the mode last asked for.
/// </summary>
/// <param name="workspace">Holds the results.</param>
/// <param name="unfolded">The tensor, with the first group down the rows.</param>
/// <param name="split">The number of modes in the first group.</param>
internal sealed class Contraction(Workspace workspace, MatrixView unfolded, int split)
{
    private MatrixView _partial;

    /// <summary>Makes the two groups as alike in size as they can be.</summary>
    public static Contraction Of(Workspace workspace, TensorView tensor)
    {
        int split = Enumerable.Range(1, tensor.Order - 1).MinBy(n => tensor.Before(n) + (long)tensor.After(n - 1));
        return new Contraction(workspace, tensor.AsMatrix(tensor.Before(split), tensor.After(split - 1)), split);
    }

    /// <summary>A row per component and a column per index of the mode, in scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public MatrixView Except(int mode, MatrixView[] loadings)
    {
        int count = loadings[0].Rows, size = loadings[mode].Columns;
        var result = workspace.Zeros(count, size);
        using var scope = workspace.Scope();
        var (first, end) = mode < split ? (0, split) : (split, loadings.Length);
        if (mode == first)
        {
            var others = workspace.KhatriRao(first == 0 ? loadings.AsSpan(split) : loadings.AsSpan(0, split), count);
            var tensor = first == 0 ? unfolded.T : unfolded;
            _partial = Partial(count, tensor.Columns);
            workspace.Backend.Multiply(others, tensor, _partial);
        }

        var before = workspace.KhatriRao(loadings.AsSpan(first..mode), count);
        var after = workspace.KhatriRao(loadings.AsSpan((mode + 1)..end), count);
        for (int r = 0; r < count; r++)
        {
            for (int b = 0; b < before.Columns; b++)
            {
                var block = _partial.Row(r).Slice(b * size * after.Columns, size * after.Columns);
                if (after.Columns == 1)
                {
                    Elementwise.AddScaled(before[r, b] * after[r, 0], block, result.Row(r));
                    continue;
                }

                for (int i = 0; i < size; i++)
                {
                    result[r, i] += before[r, b] * Elementwise.Dot(block.Slice(i * after.Columns, after.Columns), after.Row(r));
                }
            }
        }

        return result;
    }

    private MatrixView Partial(int rows, int columns) =>
        _partial.Data?.Length >= (long)rows * columns ? new(_partial.Data, 0, rows, columns) : new(rows, columns);
}
