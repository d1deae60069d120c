using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>The slices of mode 0 that one process holds of a dense tensor.</summary>
/// <param name="shape">The whole tensor's shape.</param>
/// <param name="first">The first slice that is held.</param>
/// <param name="count">The number of slices that are held.</param>
internal abstract class Slabs(int[] shape, int first, int count)
{
    /// <summary>
    /// Cells in one slab: enough for full-speed products, and few enough that what is made from them stays small.
    /// </summary>
    private const int SlabCells = 1 << 20;

    /// <summary>What is kept beside the data may add an eighth to its memory.</summary>
    private const double SpareShare = 0.125;

    public int[] Shape { get; } = shape;

    public int First { get; } = first;

    public int Count { get; } = count;

    /// <summary>The number of slices to read at a time.</summary>
    public int Step => (int)Math.Max(1, SlabCells / Shapes.Cells(Shape.AsSpan(1)));

    /// <summary>The cells of memory that may be spent to read the slices less often.</summary>
    public virtual double SpareCells => SpareShare * Count * Shapes.Cells(Shape.AsSpan(1));

    /// <summary>The slab that starts at slice <paramref name="start"/> of the whole tensor. It may lie in scratch.</summary>
    public TensorView Read(int start, Workspace workspace) => Read(start, Math.Min(Step, First + Count - start), workspace);

    /// <summary>Some slices. They may lie in scratch.</summary>
    public abstract TensorView Read(int start, int count, Workspace workspace);
}

/// <summary>Slices that lie in memory.</summary>
internal sealed class ArraySlabs(TensorView held, int[] shape, int first) : Slabs(shape, first, held.Shape[0])
{
    public ArraySlabs(TensorView whole)
        : this(whole, whole.Shape.ToArray(), 0)
    {
    }

    public override TensorView Read(int start, int count, Workspace workspace) => held.Slab(start - First, count, workspace);
}
