using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Arrays;

/// <summary>A set of a tensor's entries, which is the same at every index of the modes that it does not span.</summary>
/// <param name="Shape">The tensor's shape.</param>
/// <param name="Extent">The same, with 1 for each mode that it does not span.</param>
/// <param name="Inside">Whether each entry of the extent belongs to it, in row-major order.</param>
internal sealed record Region(int[] Shape, int[] Extent, bool[] Inside)
{
    /// <summary>How many of the tensor's entries belong to it.</summary>
    public double Count => Inside.AsSpan().Count(true) * (Shapes.Cells(Shape) / Inside.Length);

    /// <summary>How far an index of each mode moves within an array of an extent: nowhere, in a mode of size 1.</summary>
    public static int[] Strides(int[] extent) =>
        [.. extent.Select((size, n) => size == 1 ? 0 : extent[(n + 1)..].Aggregate(1, (cells, other) => cells * other))];

    /// <summary>Whether the entry at a row-major position belongs to it.</summary>
    public bool Contains(long position)
    {
        int at = 0;
        for (int n = Shape.Length - 1, stride = 1; n >= 0; stride *= Extent[n--])
        {
            (position, long index) = Math.DivRem(position, Shape[n]);
            at += Extent[n] == 1 ? 0 : (int)index * stride;
        }

        return Inside[at];
    }

    /// <summary>A tensor that is 1 inside and 0 outside.</summary>
    public DenseTensor Indicator()
    {
        double[] values = new double[Shapes.Length(Shape)];
        values.AsSpan().Fill(1);
        SetOutside(values, 0);
        return new DenseTensor(values, Shape);
    }

    /// <summary>Whether an entry belongs to it.</summary>
    public bool Contains(int[] index) => Inside[index.Zip(Strides(Extent), (i, stride) => i * stride).Sum()];

    /// <summary>The same set in each of some tensors that are stacked along a new first mode.</summary>
    public Region Stacked(int count) => new([count, .. Shape], [1, .. Extent], Inside);

    /// <summary>The same set in a tensor that is laid out otherwise. The entries that this one lacks belong to it.</summary>
    /// <param name="shape">That tensor's shape.</param>
    /// <param name="sources">For each of its modes, which of this one's it is, or −1 for none.</param>
    /// <param name="places">For each of its modes, where the old indices lie in it, or null if they are its first ones.</param>
    public Region Moved(int[] shape, int[] sources, IReadOnlyList<IReadOnlyList<int>?> places)
    {
        int[] spanned = [.. Enumerable.Range(0, shape.Length).Where(n => sources[n] >= 0 && Extent[sources[n]] > 1)];
        int[] extent = [.. shape.Select((size, n) => spanned.Contains(n) ? size : 1)];
        var (from, to, inside) = (Strides(Extent), Strides(extent), new bool[Shapes.Length(extent)]);
        inside.AsSpan().Fill(true);
        for (int old = 0; old < Inside.Length; old++)
        {
            int at = 0;
            foreach (int n in spanned)
            {
                int index = old / from[sources[n]] % Extent[sources[n]];
                at += (places[n]?[index] ?? index) * to[n];
            }

            inside[at] = Inside[old];
        }

        return new Region(shape, extent, inside);
    }

    /// <summary>The same set in a tensor that has only some slices of a mode.</summary>
    public Region Take(int mode, int[] kept)
    {
        int[] Cut(int[] sizes) => [.. sizes.Select((size, n) => n == mode ? kept.Length : size)];
        return Extent[mode] == 1
            ? this with { Shape = Cut(Shape) }
            : new Region(Cut(Shape), Cut(Extent), Slices.Take(Inside, Extent[mode], Strides(Extent)[mode], kept));
    }

    /// <summary>Sets the entries outside to NaN, in a tensor that nobody else holds.</summary>
    public void Blank(TensorData data)
    {
        if (data.Sparse is not { } sparse)
        {
            SetOutside(data.Storage, double.NaN);
            return;
        }

        int[] strides = Strides(Extent), at = new int[data.Storage.Length];
        for (int n = 0; n < strides.Length; n++)
        {
            var indices = sparse.Indices(n);
            for (int e = 0; e < at.Length; e++)
            {
                at[e] += indices[e] * strides[n];
            }
        }

        for (int e = 0; e < at.Length; e++)
        {
            data.Storage[e] = Inside[at[e]] ? data.Storage[e] : double.NaN;
        }
    }

    /// <summary>A copy of some data, with NaN outside.</summary>
    public TensorData Blanked(TensorData data)
    {
        var copy = data.Sparse is { } sparse
            ? new TensorData(null, new SparseTensor(Shape, sparse.IndexStorage, [.. data.Storage]), data.Annotations)
            : new TensorData(new DenseTensor([.. data.Storage], Shape), null, data.Annotations);
        Blank(copy);
        return copy;
    }

    private void SetOutside(Span<double> values, double value)
    {
        int length = Shape[^1], step = Extent[^1] == 1 ? 0 : 1;
        int[] strides = Strides(Extent);
        for (int row = 0; row < values.Length / length; row++)
        {
            int at = 0;
            for (int n = Shape.Length - 2, rest = row; n >= 0; rest /= Shape[n--])
            {
                at += rest % Shape[n] * strides[n];
            }

            foreach (ref double entry in values.Slice(row * length, length))
            {
                entry = Inside[at] ? entry : value;
                at += step;
            }
        }
    }
}
