using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>A run of slices that is used where it lies if it can be, and otherwise read anew for each pass.</summary>
/// <param name="source">The whole tensor.</param>
/// <param name="run">The slices to read.</param>
/// <param name="memory">The bytes that the fit may use.</param>
internal sealed class BoxSlabs(IBoxSource source, (int First, int Count) run, double memory)
    : Slabs(source.Shape, run.First, run.Count)
{
    /// <summary>A pass keeps up to about this many bytes for each cell of a slab.</summary>
    private const double BytesPerCell = 32;

    /// <summary>A smaller slab is read in less time than it takes to wake a thread.</summary>
    private const int SharedCells = 1 << 16;

    public override double SpareCells => Math.Min(base.SpareCells, memory / BytesPerCell);

    /// <summary>Refuses a shape of which even one slice of a mode is too large to work on.</summary>
    public static void CheckSlices(int[] shape, int mode, double memory)
    {
        double cells = Shapes.Cells(shape) / shape[mode];
        if (cells > Math.Min(Array.MaxLength, memory / BytesPerCell))
        {
            throw new InsufficientMemoryException(
                FormattableString.Invariant($"The file is taken a slice at a time, but one slice has {cells:N0} entries, ") +
                "which is too many for the memory. Store it with a longer mode outermost, or use blocks.");
        }
    }

    public override TensorView Read(int start, int count, Workspace workspace)
    {
        int slice = Shapes.Length(Shape.AsSpan(1));
        if (source.InPlace((long)start * slice, count * slice) is { } numbers)
        {
            return TensorView.Over(numbers, [count, .. Shape[1..]]);
        }

        var slab = workspace.Tensor(Shape, 0, count);
        int parts = slab.Length < SharedCells ? 1 : Math.Min(count, workspace.Workers.Count);
        workspace.Workers.For(parts, (part, _) =>
        {
            var (first, slices) = EntryRedistribution.EvenRange(count, part, parts);
            source.Read(Box.Slab(Shape, start + first, slices), slab.Span[(first * slice)..]);
        });
        return slab;
    }
}
