using System.Buffers;
using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>A window on some numbers, read as a row-major tensor: the last index runs fastest.</summary>
internal readonly struct TensorView(MatrixView row, ArraySegment<int> shape)
{
    public TensorView(ArraySegment<double> storage, ArraySegment<int> shape)
        : this(new MatrixView(storage.Array!, storage.Offset, 1, storage.Count), shape)
    {
    }

    /// <summary>A new tensor of zeros.</summary>
    public TensorView(int[] shape)
        : this(new double[Shapes.Length(shape)], shape)
    {
    }

    public Span<double> Span => row.Span;

    public ReadOnlySpan<int> Shape => shape;

    public int Order => shape.Count;

    public int Length => row.Columns;

    /// <summary>A view of numbers that must only be read, wherever they lie.</summary>
    public static TensorView Over(ReadOnlyMemory<double> numbers, int[] shape) =>
        MemoryMarshal.TryGetMemoryManager(numbers, out MemoryManager<double>? owner, out int start, out int length)
            ? new(new MatrixView([], start, 1, length) { Outside = owner }, shape)
            : new(MemoryMarshal.TryGetArray(numbers, out var segment) ? segment : numbers.ToArray(), shape);

    /// <summary>The product of the sizes of the modes before <paramref name="mode"/>.</summary>
    public int Before(int mode) => Shapes.Length(Shape[..mode]);

    /// <summary>The product of the sizes of the modes after <paramref name="mode"/>.</summary>
    public int After(int mode) => Shapes.Length(Shape[(mode + 1)..]);

    /// <summary>The first rows × columns numbers as a matrix.</summary>
    public MatrixView AsMatrix(int rows, int columns) => row with { Rows = rows, Columns = columns, RowStride = columns };

    /// <summary>The unfolding of mode 0, which needs no copy.</summary>
    public MatrixView AsMatrix() => AsMatrix(Shape[0], After(0));

    /// <summary>Slices of mode 0, on the same storage.</summary>
    public TensorView Slab(int start, int count, Workspace workspace) =>
        new(row.ColumnRange(start * After(0), count * After(0)), workspace.ShapeWith(Shape, 0, count));

    /// <summary>The same numbers in another shape.</summary>
    public TensorView Reshaped(ArraySegment<int> other) => new(row, other);

    /// <summary>A copy on storage of its own.</summary>
    public TensorView Copy() => new(Span.ToArray(), Shape.ToArray());
}
