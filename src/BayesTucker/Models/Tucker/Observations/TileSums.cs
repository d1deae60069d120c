using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>Sums over the tiles of a tree, to which each part brings a sum of its own. Large sums ask for few parts.</summary>
internal static class TileSums
{
    /// <summary>
    /// Lets every tile add to a matrix of zeros, and returns it in scratch. The order of the additions is fixed.
    /// </summary>
    public static MatrixView Sum(
        this FibreTree tree, Workspace workspace, int rows, int columns, int mostParts, Action<int, int, MatrixView> add)
    {
        var total = workspace.Zeros(rows, columns);
        using var scope = workspace.Scope();
        int all = tree.Parts.Length - 1, parts = Math.Min(all, mostParts), size = rows * columns;
        var others = workspace.Matrix(Math.Max(parts - 1, 0), size);
        workspace.Workers.For(parts, (part, worker) =>
        {
            var sum = part == 0 ? total : others.RowAsMatrix(part - 1, rows, columns);
            sum.Span[..(part == 0 ? 0 : size)].Clear();
            for (int tile = tree.Parts[part * all / parts]; tile < tree.Parts[(part + 1) * all / parts]; tile++)
            {
                add(tile, worker, sum);
            }
        });

        // A run of the total stays in cache while every part is added to it.
        const int Run = 1 << 13;
        workspace.Workers.For((size + Run - 1) / Run, (run, _) =>
        {
            int start = run * Run, length = Math.Min(Run, size - start);
            for (int part = 0; part < others.Rows; part++)
            {
                Elementwise.AddScaled(1, others.Row(part).Slice(start, length), total.Span.Slice(start, length));
            }
        });
        return total;
    }
}
