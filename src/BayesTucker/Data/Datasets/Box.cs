using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>A range of indices in every mode. Its entries are always passed in row-major order.</summary>
/// <param name="Start">The first index.</param>
/// <param name="Size">The length of each range.</param>
internal readonly record struct Box(int[] Start, int[] Size)
{
    /// <summary>The cells that are written to a file at a time: 8 MB of them.</summary>
    private const int TileCells = 1 << 20;

    /// <summary>The number of entries.</summary>
    public int Length => Shapes.Length(Size);

    /// <summary>The same box, with the modes in reverse order.</summary>
    public Box Reversed => new([.. Enumerable.Reverse(Start)], [.. Enumerable.Reverse(Size)]);

    public static Box Whole(int[] shape) => new(new int[shape.Length], shape);

    /// <summary>Whole slices of mode 0.</summary>
    public static Box Slab(int[] shape, int start, int count) =>
        new([start, .. new int[shape.Length - 1]], [count, .. shape[1..]]);

    /// <summary>Boxes that together cover a run of the slices of one mode: a few slices each.</summary>
    public static IEnumerable<Box> Tiles(int[] shape, int mode, int first, int count)
    {
        int step = (int)Math.Max(1, TileCells / (Shapes.Cells(shape) / shape[mode]));
        for (int done = 0; done < count; done += Math.Min(step, count - done))
        {
            var box = Whole([.. shape]);
            (box.Start[mode], box.Size[mode]) = (first + done, Math.Min(step, count - done));
            yield return box;
        }
    }

    /// <summary>What two boxes that meet have in common.</summary>
    public Box Intersect(Box other)
    {
        var (start, size) = (new int[Size.Length], new int[Size.Length]);
        for (int n = 0; n < size.Length; n++)
        {
            start[n] = Math.Max(Start[n], other.Start[n]);
            size[n] = Math.Min(Start[n] + Size[n], other.Start[n] + other.Size[n]) - start[n];
        }

        return new Box(start, size);
    }

    /// <summary>The same entries, counted from the corner of a box that holds them.</summary>
    public Box Within(Box outer) => new([.. Start.Zip(outer.Start, (own, corner) => own - corner)], Size);

    /// <summary>The index in the whole tensor of one of the box's entries.</summary>
    public int[] IndexOf(int position) => [.. Shapes.IndexAt(position, Size).Zip(Start, (index, corner) => index + corner)];

    /// <summary>Steps an index in the whole tensor to the box's next entry.</summary>
    public void Advance(int[] index)
    {
        for (int n = index.Length - 1; n >= 0 && ++index[n] == Start[n] + Size[n]; n--)
        {
            index[n] = Start[n];
        }
    }

    /// <summary>The box as unbroken runs of a row-major tensor: where each starts there and in the box, and its length.</summary>
    public IEnumerable<(long Outer, int Inner, int Length)> Runs(int[] shape)
    {
        int mode = shape.Length - 1;
        while (mode > 0 && Size[mode] == shape[mode])
        {
            mode--;
        }

        int length = Shapes.Length(Size.AsSpan(mode)), total = Length;
        int[] index = new int[shape.Length];
        for (int inner = 0; inner < total; inner += length)
        {
            long outer = 0;
            for (int n = 0; n < shape.Length; n++)
            {
                outer = (outer * shape[n]) + Start[n] + index[n];
            }

            yield return (outer, inner, length);
            Shapes.Advance(index.AsSpan(0, mode), Size);
        }
    }
}
