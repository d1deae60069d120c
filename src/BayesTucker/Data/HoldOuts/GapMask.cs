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
    private const double MostCells = 1 << 25, CellsPerEntry = 200;

    /// <summary>Depths are kept as bytes, in steps of a sixteenth of their logarithm.</summary>
    private const double StepsPerUnit = 16;

    /// <summary>The flags that a saved number holds.</summary>
    private const int Bits = 32;

    public int[] Shape => shape;

    public bool[] IsObserved => isObserved;

    private byte[][] Depths => field ??= [.. shape.Select((_, mode) => DepthsAlong(mode))];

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

        return new GapMask(shape, flags);
    }

    public void Write(NamedArrays arrays)
    {
        double[] words = new double[(isObserved.Length + Bits - 1) / Bits];
        for (int cell = 0; cell < isObserved.Length; cell++)
        {
            words[cell / Bits] += isObserved[cell] ? 1u << (cell % Bits) : 0;
        }

        arrays.Add("observed", words);
    }

    /// <summary>
    /// For each mode, the logarithm of the distance along it to the nearest other observed cell. Where there is none, the
    /// distance is the mode's size.
    /// </summary>
    public void WriteDepths(ReadOnlySpan<int> index, Span<double> depths)
    {
        int cell = Shapes.Position(index, shape);
        for (int n = 0; n < depths.Length; n++)
        {
            depths[n] = Depths[n][cell] / StepsPerUnit;
        }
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

    private byte[] DepthsAlong(int mode)
    {
        int size = shape[mode], stride = Stride(mode);
        byte[] depths = new byte[isObserved.Length];
        byte[] codes = [.. Enumerable.Range(0, size + 1).Select(d => byte.CreateSaturating(StepsPerUnit * Math.Log(d)))];
        foreach (int first in Fibres(mode))
        {
            for (int i = 0, distance = size, cell = first; i < size; i++, cell += stride)
            {
                (depths[cell], distance) = (codes[distance], isObserved[cell] ? 1 : Math.Min(distance + 1, size));
            }

            for (int i = 0, distance = size, cell = first + ((size - 1) * stride); i < size; i++, cell -= stride)
            {
                depths[cell] = Math.Min(depths[cell], codes[distance]);
                distance = isObserved[cell] ? 1 : Math.Min(distance + 1, size);
            }
        }

        return depths;
    }
}
