using System.Numerics;
using System.Numerics.Tensors;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>A dense tensor of any size that is read a box at a time, from any number of threads. NaN marks a gap.</summary>
internal interface IBoxSource
{
    int[] Shape { get; }

    /// <summary>True if mode 0 runs fastest where the entries lie, so that the <see cref="Reversed"/> ones read faster.</summary>
    bool IsColumnMajor => false;

    /// <summary>The same entries with the modes in reverse order.</summary>
    IBoxSource Reversed => new ReversedBoxes(this);

    void Read(Box box, Span<double> values);

    /// <summary>A run of the entries in row-major order where it lies, or null unless it lies there as doubles.</summary>
    ReadOnlyMemory<double>? InPlace(long position, int length) => null;
}

/// <summary>A dense tensor that is written a box at a time. Threads may write boxes that do not meet.</summary>
internal interface IBoxSink
{
    void Write(Box box, ReadOnlySpan<double> values);
}

/// <summary>A row-major array as a source and a sink. It holds the slices of mode 0 from <paramref name="first"/> on.</summary>
internal sealed class ArrayBoxes(double[] storage, int[] shape, int first = 0) : IBoxSource, IBoxSink
{
    private readonly int _slice = Shapes.Length(shape.AsSpan(1));

    public ArrayBoxes(DenseTensor tensor)
        : this(tensor.Storage, [.. tensor.Shape])
    {
    }

    public int[] Shape => shape;

    public double[] Storage => storage;

    /// <summary>Slices of mode 0, without a copy.</summary>
    public TensorView Slab(int start, int count) =>
        new(new ArraySegment<double>(storage, (start - first) * _slice, count * _slice), (int[])[count, .. shape[1..]]);

    public void Read(Box box, Span<double> values)
    {
        foreach (var (outer, inner, length) in box.Runs(shape))
        {
            At(outer)[..length].CopyTo(values[inner..]);
        }
    }

    public void Write(Box box, ReadOnlySpan<double> values)
    {
        foreach (var (outer, inner, length) in box.Runs(shape))
        {
            values.Slice(inner, length).CopyTo(At(outer));
        }
    }

    private Span<double> At(long position) => storage.AsSpan((int)(position - ((long)first * _slice)));
}

/// <summary>A caller's row-major numbers of any type, which become doubles a box at a time.</summary>
internal sealed class MemoryBoxes<T>(ReadOnlyMemory<T> storage, int[] shape) : IBoxSource
    where T : INumberBase<T>
{
    public int[] Shape => shape;

    public void Read(Box box, Span<double> values)
    {
        foreach (var (outer, inner, length) in box.Runs(shape))
        {
            TensorPrimitives.ConvertTruncating(storage.Span.Slice((int)outer, length), values[inner..]);
        }
    }

    public ReadOnlyMemory<double>? InPlace(long position, int length) =>
        storage.Slice((int)position, length) as ReadOnlyMemory<double>?;
}

/// <summary>A source with its modes in reverse order.</summary>
internal sealed class ReversedBoxes(IBoxSource source) : IBoxSource
{
    public int[] Shape { get; } = [.. Enumerable.Reverse(source.Shape)];

    public bool IsColumnMajor => !source.IsColumnMajor;

    public IBoxSource Reversed => source;

    public void Read(Box box, Span<double> values) =>
        Transposition.Reverse(source.Read(box.Reversed), box.Reversed.Size, values[..box.Length]);
}

/// <summary>A source whose observed entries are changed as they are read.</summary>
internal sealed class MappedBoxes(IBoxSource source, EntryMap map, bool isReversed = false) : IBoxSource
{
    public int[] Shape => source.Shape;

    public bool IsColumnMajor => source.IsColumnMajor;

    public IBoxSource Reversed => new MappedBoxes(source.Reversed, map, !isReversed);

    public void Read(Box box, Span<double> values)
    {
        source.Read(box, values);
        int[] index = [.. box.Start];
        var given = isReversed ? new int[index.Length] : index;
        for (int e = 0, length = box.Length; e < length; e++, box.Advance(index))
        {
            if (!double.IsNaN(values[e]))
            {
                values[e] = map(isReversed ? Shapes.Reverse(index, given) : index, values[e]);
            }
        }
    }
}

/// <summary>Reads a source into new arrays.</summary>
internal static class BoxSources
{
    public static double[] Read(this IBoxSource source, Box box)
    {
        double[] values = GC.AllocateUninitializedArray<double>(box.Length);
        source.Read(box, values);
        return values;
    }
}
