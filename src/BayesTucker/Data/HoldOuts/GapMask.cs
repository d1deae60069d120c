using BayesTucker.Tensors;

namespace BayesTucker.HoldOuts;

/// <summary>Which cells of a tensor are observed, and how deep each of the others lies in its gap.</summary>
/// <param name="shape">The tensor's shape.</param>
/// <param name="isObserved">A flag for each cell, in row-major order.</param>
internal sealed class GapMask(int[] shape, bool[] isObserved)
{
    /// <summary>
    /// A mask takes a few bytes for each cell, so it is kept only up to this size, and this many cells per entry.
    /// </summary>
    public const double MostCells = 1 << 25, CellsPerEntry = 200;

    /// <summary>Depths are kept in a byte, in steps of a sixteenth of their logarithm.</summary>
    private const double StepsPerUnit = 16;

    /// <summary>The bit above that byte, for a cell that has readings on one side only.</summary>
    private const int OneSided = 1 << 8;

    /// <summary>The depth that an empty slice adds. It is like lying twenty times as far from a reading.</summary>
    private const double EmptyDepth = 3;

    /// <summary>The flags that a saved number holds.</summary>
    private const int Bits = 32;

    public int[] Shape => shape;

    /// <summary>The numbers that <see cref="WriteDepths"/> has for a cell.</summary>
    public int DepthCount => (3 * shape.Length) + (Roughness.Value is null ? 0 : 1);

    /// <summary>How calm the readings round each cell are, if they are a series.</summary>
    public Lazy<LocalRoughness?> Roughness { get; set; } = new((LocalRoughness?)null);

    public bool[] IsObserved => isObserved;

    /// <summary>For each mode, a flag for each slice that has no observed cell.</summary>
    public bool[][] EmptySlices => field ??= [.. shape.Select((_, mode) => EmptyAlong(mode))];

    private ushort[][] Depths => field ??= [.. shape.Select((_, mode) => DepthsAlong(mode))];

    public static bool IsAffordable(int[] shape, double entries) =>
        Shapes.Cells(shape) <= Math.Min(MostCells, CellsPerEntry * entries);

    /// <summary>Null if the entries are too sparse, or the tensor too large.</summary>
    public static GapMask? Of(SparseTensor observed)
    {
        if (!IsAffordable(observed.Sizes, observed.Count))
        {
            return null;
        }

        bool[] flags = new bool[Shapes.Length(observed.Sizes)];
        for (int e = 0; e < observed.Count; e++)
        {
            flags[observed.PositionOf(e)] = !double.IsNaN(observed.Storage[e]);
        }

        return new GapMask(observed.Sizes, flags);
    }

    public static GapMask Read(NamedArrays arrays, int[] shape)
    {
        arrays.Require(Shapes.Cells(shape) <= MostCells, "observed", "is for too many cells");
        bool[] flags = new bool[Shapes.Length(shape)];
        double[] words = arrays.Numbers("observed", (flags.Length + Bits - 1) / Bits, x => x is >= 0 and <= uint.MaxValue);
        for (int cell = 0; cell < flags.Length; cell++)
        {
            flags[cell] = (((uint)words[cell / Bits] >> (cell % Bits)) & 1) == 1;
        }

        return new GapMask(shape, flags) { Roughness = new(LocalRoughness.Read(arrays, flags.Length)) };
    }

    public void Write(NamedArrays arrays)
    {
        double[] words = new double[(isObserved.Length + Bits - 1) / Bits];
        for (int cell = 0; cell < isObserved.Length; cell++)
        {
            words[cell / Bits] += isObserved[cell] ? 1u << (cell % Bits) : 0;
        }

        arrays.Add("observed", words);
        Roughness.Value?.Write(arrays);
    }

    /// <summary>
    /// For each mode, the logarithm of the distance along it to the nearest other observed cell. Where there is none, the
    /// distance is the mode's size. Then, as far as there is room, 1 for each mode along which the cell lies past an end of the
    /// readings, a fixed depth for each whose slice is empty, and the <see cref="Roughness"/>.
    /// </summary>
    public void WriteDepths(ReadOnlySpan<int> index, Span<double> depths)
    {
        int cell = Shapes.Position(index, shape), order = shape.Length;
        for (int n = 0; n < order; n++)
        {
            int code = Depths[n][cell];
            depths[n] = (code % OneSided) / StepsPerUnit;
            if (depths.Length > order)
            {
                (depths[order + n], depths[(2 * order) + n]) = (code / OneSided, EmptySlices[n][index[n]] ? EmptyDepth : 0);
            }
        }

        if (depths.Length > 3 * order)
        {
            depths[^1] = Roughness.Value?[cell] ?? 0;
        }
    }

    /// <summary>The mask of some indices of each mode.</summary>
    public GapMask Select(int[][] indices)
    {
        int[] cells = [0];
        foreach (var (mode, own) in indices.Index())
        {
            cells = [.. cells.SelectMany(cell => own.Select(i => (cell * shape[mode]) + i))];
        }

        return new GapMask(Array.ConvertAll(indices, own => own.Length), Array.ConvertAll(cells, cell => isObserved[cell]));
    }

    /// <summary>The mask with some more gaps.</summary>
    public GapMask Without(SparseTensor hidden)
    {
        bool[] flags = [.. isObserved];
        for (int e = 0; e < hidden.Count; e++)
        {
            flags[hidden.PositionOf(e)] = false;
        }

        return new GapMask(shape, flags);
    }

    public int Stride(int mode) => Shapes.Length(shape.AsSpan(mode + 1));

    /// <summary>The first cell of each fibre along a mode.</summary>
    public IEnumerable<int> Fibres(int mode)
    {
        int stride = Stride(mode);
        return Enumerable.Range(0, isObserved.Length / shape[mode])
            .Select(f => (f / stride * stride * shape[mode]) + (f % stride));
    }

    private bool[] EmptyAlong(int mode)
    {
        bool[] isEmpty = new bool[shape[mode]];
        Array.Fill(isEmpty, true);
        for (int first = 0, stride = Stride(mode), slice = 0; first < isObserved.Length; first += stride)
        {
            isEmpty[slice] = isEmpty[slice] && !isObserved.AsSpan(first, stride).Contains(true);
            slice = slice + 1 < isEmpty.Length ? slice + 1 : 0;
        }

        return isEmpty;
    }

    private ushort[] DepthsAlong(int mode)
    {
        int size = shape[mode], stride = Stride(mode);
        ushort[] depths = new ushort[isObserved.Length];
        int[] codes = [.. Enumerable.Range(0, size + 1).Select(d => byte.CreateSaturating(StepsPerUnit * Math.Log(d)))];
        int[] before = new int[size];
        foreach (int first in Fibres(mode))
        {
            for (int i = 0, distance = size, cell = first; i < size; i++, cell += stride)
            {
                (before[i], distance) = (distance, isObserved[cell] ? 1 : Math.Min(distance + 1, size));
            }

            for (int i = size - 1, after = size, cell = first + (i * stride); i >= 0; i--, cell -= stride)
            {
                depths[cell] =
                    (ushort)(codes[Math.Min(before[i], after)] + (before[i] == size != (after == size) ? OneSided : 0));
                after = isObserved[cell] ? 1 : Math.Min(after + 1, size);
            }
        }

        return depths;
    }
}
