using BayesTucker.Analysis;

namespace BayesTucker.Field;

/// <summary>A place on the ordered modes, and a channel. A field of two ordered modes has Z = 0.</summary>
internal readonly record struct Site(int X, int Y, int Z, int Channel)
{
    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;
}

/// <summary>A tensor read as a field: the way from its cells to sites, and from its values to standard units.</summary>
internal sealed class FieldGrid
{
    // Three axes and then the channels. A part that the layout lacks has size one.
    private readonly int[] _sizes = [1, 1, 1, 1], _strides = [1, 1, 1, 1];

    public FieldGrid(DenseTensor data, FieldLayout layout, ChannelUnits? units = null)
    {
        if (data.Order != layout.Order)
        {
            throw new ArgumentException($"The field has {layout.Order} modes, but the data has {data.Order}.", nameof(data));
        }

        (Values, Axes) = (data.Storage, layout.Axes.Count);
        foreach (var (part, mode) in layout.Axes.Index().Concat(layout.ChannelMode is { } channels ? [(3, channels)] : []))
        {
            (_sizes[part], _strides[part]) = (data.Shape[mode], Stride(data.Shape, mode));
        }

        Units = units ?? ChannelUnits.Of(data, layout.ChannelMode);
        if (Units.Centres.Length != Channels)
        {
            throw new ArgumentException(
                $"The field has {Units.Centres.Length} channels, but the data has {Channels}.", nameof(data));
        }
    }

    public double[] Values { get; }

    public ChannelUnits Units { get; }

    public int Axes { get; }

    public int Channels => _sizes[3];

    public static int Stride(IReadOnlyList<int> shape, int mode) => shape.Skip(mode + 1).Aggregate(1, (a, b) => a * b);

    /// <summary>Up to so many of the gaps or of the readings, each as likely as any other, in a fixed random order.</summary>
    public static int[] Sample(double[] values, int count, bool gaps)
    {
        var (random, kept, seen) = (new Random(0), new int[count], 0);
        for (int cell = 0; cell < values.Length; cell++)
        {
            if (double.IsNaN(values[cell]) == gaps && (seen++ < count ? seen - 1 : random.Next(seen)) is var slot && slot < count)
            {
                kept[slot] = cell;
            }
        }

        kept = kept[..Math.Min(seen, count)];
        random.Shuffle(kept);
        return kept;
    }

    public int Size(int axis) => _sizes[axis];

    public int ChannelOf(int cell) => Index(cell, 3);

    public Site SiteOf(int cell) => new(Index(cell, 0), Index(cell, 1), Index(cell, 2), Index(cell, 3));

    /// <summary>The first cell of the replicate that holds a cell.</summary>
    public int ReplicateOf(int cell) => cell - Offset(SiteOf(cell));

    /// <summary>The distance in cells from the start of a replicate.</summary>
    public int Offset(Site site) =>
        (site.X * _strides[0]) + (site.Y * _strides[1]) + (site.Z * _strides[2]) + (site.Channel * _strides[3]);

    /// <summary>
    /// The cells that hold a reading of one channel in one replicate. A constant channel tells nothing, and has none.
    /// </summary>
    public List<int> Readings(int replicate, int channel)
    {
        List<int> cells = [];
        for (int x = 0; x < _sizes[0] && Units.Scales[channel] > 0; x++)
        {
            for (int y = 0; y < _sizes[1]; y++)
            {
                for (int z = 0, cell = replicate + Offset(new Site(x, y, 0, channel)); z < _sizes[2]; z++, cell += _strides[2])
                {
                    if (!double.IsNaN(Values[cell]))
                    {
                        cells.Add(cell);
                    }
                }
            }
        }

        return cells;
    }

    /// <summary>The index of a cell along an axis, or its channel for the part after the axes.</summary>
    public int Index(int cell, int part) => _sizes[part] == 1 ? 0 : cell / _strides[part] % _sizes[part];
}
