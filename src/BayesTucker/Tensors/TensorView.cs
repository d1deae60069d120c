using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>A window on an array, read as a row-major tensor: the last index runs fastest.</summary>
internal readonly struct TensorView(ArraySegment<double> storage, ArraySegment<int> shape)
{
    /// <summary>A new tensor of zeros.</summary>
    public TensorView(int[] shape)
        : this(new double[Shapes.Length(shape)], shape)
    {
    }

    public Span<double> Span => storage;

    public ReadOnlySpan<int> Shape => shape;

    public int Order => shape.Count;

    public int Length => storage.Count;

    /// <summary>The product of the sizes of the modes before <paramref name="mode"/>.</summary>
    public int Before(int mode) => Shapes.Length(Shape[..mode]);

    /// <summary>The product of the sizes of the modes after <paramref name="mode"/>.</summary>
    public int After(int mode) => Shapes.Length(Shape[(mode + 1)..]);

    /// <summary>The first rows × columns numbers as a matrix.</summary>
    public MatrixView AsMatrix(int rows, int columns) => new(storage.Array!, storage.Offset, rows, columns);

    /// <summary>The unfolding of mode 0, which needs no copy.</summary>
    public MatrixView AsMatrix() => AsMatrix(Shape[0], After(0));

    /// <summary>Slices of mode 0, on the same storage.</summary>
    public TensorView Slab(int start, int count, Workspace workspace) =>
        new(storage.Slice(start * After(0), count * After(0)), workspace.ShapeWith(Shape, 0, count));

    /// <summary>The same numbers in another shape.</summary>
    public TensorView Reshaped(ArraySegment<int> other) => new(storage, other);

    /// <summary>A copy on storage of its own.</summary>
    public TensorView Copy() => new(Span.ToArray(), Shape.ToArray());
}
