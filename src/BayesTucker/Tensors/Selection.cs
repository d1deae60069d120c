namespace BayesTucker.Tensors;

/// <summary>A caller's ranges, checked against a shape.</summary>
/// <param name="Start">The first index of each mode.</param>
/// <param name="Size">The number of indices of each mode.</param>
/// <param name="Kept">The modes that the result has.</param>
internal sealed record Selection(int[] Start, int[] Size, int[] Kept)
{
    /// <summary>The result's shape, which has a single entry if no mode is kept.</summary>
    public int[] Shape => Kept is [] ? [1] : Array.ConvertAll(Kept, n => Size[n]);

    /// <summary>Modes after the last range are taken whole.</summary>
    public static Selection Of(ModeRange[] ranges, int[] shape)
    {
        ArgumentNullException.ThrowIfNull(ranges);
        if (ranges.Length > shape.Length)
        {
            throw new ArgumentException(
                $"The selection {Quoted()} has {ranges.Length} parts, but the shape {Shapes.Describe(shape)} "
                + $"has {shape.Length} modes.");
        }

        int[] first = new int[shape.Length], size = [.. shape];
        for (int n = 0; n < ranges.Length; n++)
        {
            var (start, end) = ranges[n].Ends(shape[n]);
            if (start < 0 || start >= end || end > shape[n])
            {
                bool isInside = Math.Min(start, end) >= 0 && Math.Max(start, end) <= shape[n];
                throw new ArgumentException(
                    $"The selection {Quoted()} does not fit the shape {Shapes.Describe(shape)}: {ranges[n]} "
                    + (isInside
                        ? $"takes nothing from mode {n}. A range must end after it starts."
                        : $"leaves mode {n}, which runs from 0 to {shape[n] - 1}."));
            }

            (first[n], size[n]) = ((int)start, (int)(end - start));
        }

        return new(first, size, [.. Enumerable.Range(0, shape.Length).Where(n => n >= ranges.Length || !ranges[n].IsSingle)]);

        string Quoted() => $"[{string.Join(", ", ranges)}]";
    }

    /// <summary>The ranges that take one index of one mode.</summary>
    public static ModeRange[] SliceOf(int mode, int index, int[] shape)
    {
        _ = Checked(mode, [index], shape);
        var ranges = new ModeRange[shape.Length];
        ranges[mode] = index;
        return ranges;
    }

    /// <summary>A checked copy of a caller's indices of one mode.</summary>
    public static int[] Taken(int mode, IEnumerable<int> indices, int[] shape) =>
        Checked(mode, indices, shape) is [_, ..] taken
            ? taken
            : throw new ArgumentException($"No index of mode {mode} is given. A tensor keeps at least one.");

    /// <summary>A caller's indices to leave out of one mode: checked, distinct and rising.</summary>
    public static int[] Dropped(int mode, IEnumerable<int> indices, int[] shape)
    {
        int[] gone = [.. Checked(mode, indices, shape).Distinct().Order()];
        return gone.Length < shape[mode] ? gone : throw new ArgumentException(
            $"All {shape[mode]} indices of mode {mode} would be dropped. A tensor keeps at least one.");
    }

    private static int[] Checked(int mode, IEnumerable<int> indices, int[] shape)
    {
        ArgumentNullException.ThrowIfNull(indices);
        Shapes.CheckMode(mode, shape.Length);
        int[] copy = [.. indices];
        int outside = copy.AsSpan().IndexOfAnyExceptInRange(0, shape[mode] - 1);
        return outside < 0 ? copy : throw new ArgumentException(
            $"The index {copy[outside]} is out of range for the shape {Shapes.Describe(shape)}: "
            + $"mode {mode} runs from 0 to {shape[mode] - 1}.");
    }
}
