namespace BayesTucker.IO.Metadata;

/// <summary>How a table's text was divided into rows and columns.</summary>
/// <param name="Delimiter">The character between cells; a space stands for any run of blanks.</param>
/// <param name="DecimalMark">The decimal mark, if any value has one.</param>
/// <param name="HeadingLine">The line of the heading, from 1, if there is one.</param>
/// <param name="FirstLine">The line of the first row of data.</param>
/// <param name="Columns">The role of each column.</param>
internal sealed record TableDescription(char Delimiter, char? DecimalMark, int? HeadingLine, int FirstLine, ColumnInfo[] Columns);

/// <summary>The text file that a table was read from, and where its entries have gone since.</summary>
/// <param name="Path">The file's full path.</param>
/// <param name="Options">The options with which it was read.</param>
/// <param name="Length">Its bytes at that time. A logger may have added more.</param>
/// <param name="Checksum">A checksum of those bytes.</param>
/// <param name="Shape">The shape in which its entries were first laid out.</param>
internal sealed record TableSource(string Path, ReadOptions Options, long Length, uint Checksum, int[] Shape)
{
    /// <summary>Why the file cannot take filled values, if it cannot.</summary>
    public string? Obstacle { get; init; }

    /// <summary>What the file has that a table written from the tensor alone has not, if anything.</summary>
    public string? Loss { get; init; }

    /// <summary>Each mode of the tensor as it is now; null while it is as it was read.</summary>
    private Axis[]? Axes { get; init; }

    /// <summary>The shape of the tensor as it is now.</summary>
    public int[] Sizes => Axes is null ? Shape : Array.ConvertAll(Axes, axis => axis.Size);

    /// <summary>The same file, for a tensor whose modes and indices have been rearranged.</summary>
    /// <param name="shape">The new shape.</param>
    /// <param name="source">For each new mode, the old one, or −1.</param>
    /// <param name="moves">For each new mode, the new place of each old index, or −1; null if they stay.</param>
    public TableSource Moved(int[] shape, int[] source, int[]?[] moves) => this with
    {
        Axes = [.. source.Select((from, n) => from < 0 ? new Axis(-1, shape[n], null) : Then(AxisOf(from), shape[n], moves[n]))],
    };

    /// <summary>The same file, for a tensor of which only some slices are kept.</summary>
    public TableSource Taking(int mode, int[] kept)
    {
        int[] shape = [.. Sizes], places = [.. Enumerable.Repeat(-1, shape[mode])];
        shape[mode] = kept.Length;
        foreach (var (place, index) in kept.Index())
        {
            places[index] = place;
        }

        return Moved(shape, [.. Enumerable.Range(0, shape.Length)], [.. shape.Select((_, n) => n == mode ? places : null)]);
    }

    /// <summary>The row-major position now of the entry that had one at first, or −1 if it was left out.</summary>
    public int Place(int position)
    {
        if (Axes is null)
        {
            return position;
        }

        Span<int> index = stackalloc int[Shape.Length];
        for (int n = Shape.Length - 1; n >= 0; n--)
        {
            (position, index[n]) = Math.DivRem(position, Shape[n]);
        }

        foreach (var (from, size, places) in Axes)
        {
            int place = from < 0 ? 0 : places?[index[from]] ?? index[from];
            if (place < 0)
            {
                return -1;
            }

            position = (position * size) + place;
        }

        return position;
    }

    private static Axis Then(Axis axis, int size, int[]? moves) => new(axis.From, size, axis.Places is null ? moves
        : moves is null ? axis.Places : Array.ConvertAll(axis.Places, place => place < 0 ? place : moves[place]));

    private Axis AxisOf(int mode) => Axes?[mode] ?? new(mode, Shape[mode], null);

    /// <summary>A mode now: the mode that it was at first, its size, and the place of each first index.</summary>
    private sealed record Axis(int From, int Size, int[]? Places);
}
