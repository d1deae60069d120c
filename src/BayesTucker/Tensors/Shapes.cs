using System.Globalization;

namespace BayesTucker.Tensors;

/// <summary>Arithmetic, checks and wording for shapes and indices.</summary>
internal static class Shapes
{
    /// <summary>The number of cells, as a real number because a sparse shape may pass any integer's range.</summary>
    public static double Cells(ReadOnlySpan<int> shape)
    {
        double cells = 1;
        foreach (int size in shape)
        {
            cells *= size;
        }

        return cells;
    }

    /// <summary>The number of cells of a tensor that must fit in one array.</summary>
    public static int Length(ReadOnlySpan<int> shape)
    {
        double cells = Cells(shape);
        return cells <= Array.MaxLength
            ? (int)cells
            : throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"A dense {Describe(shape)} tensor has {cells:G3} entries, and the limit is {Array.MaxLength:N0}. "
                + $"Work with a list of entries instead."));
    }

    /// <summary>A checked copy of a caller's shape.</summary>
    public static int[] Validate(ReadOnlySpan<int> shape)
    {
        if (shape.IsEmpty)
        {
            throw new ArgumentException("A tensor needs at least one mode, but the shape is empty.");
        }

        int empty = shape.IndexOfAnyInRange(int.MinValue, 0);
        return empty < 0
            ? shape.ToArray()
            : throw new ArgumentException(
                $"Mode {empty} of the shape {Describe(shape)} has size {shape[empty]}. Each size must be at least 1.");
    }

    /// <summary>Refuses a vector, for whatever decomposes, labels or stores a tensor.</summary>
    public static int[] Multiway(int[] shape) => shape.Length >= 2 ? shape : throw new ArgumentException(
        $"This needs a tensor of at least two modes, but it is a vector of {Describe(shape)} entries. Reshape it first.");

    public static void CheckMode(int mode, int order)
    {
        if ((uint)mode >= (uint)order)
        {
            throw new ArgumentOutOfRangeException(nameof(mode), $"There is no mode {mode}. The modes are 0 to {order - 1}.");
        }
    }

    public static void CheckIndex(ReadOnlySpan<int> index, ReadOnlySpan<int> shape)
    {
        if (index.Length != shape.Length)
        {
            throw new ArgumentException(
                $"The index {Place(index)} has {index.Length} numbers, but the tensor has {shape.Length} modes.");
        }

        for (int n = 0; n < shape.Length; n++)
        {
            if ((uint)index[n] >= (uint)shape[n])
            {
                throw new ArgumentException(
                    $"The index {Place(index)} is out of range for the shape {Describe(shape)}: "
                    + $"mode {n} runs from 0 to {shape[n] - 1}.");
            }
        }
    }

    /// <summary>Refuses an array, named by <paramref name="what"/>, whose shape is not the data's.</summary>
    public static void CheckSame(ReadOnlySpan<int> shape, ReadOnlySpan<int> expected, string what)
    {
        if (!shape.SequenceEqual(expected))
        {
            throw new ArgumentException($"The shape of the {what} is {Describe(shape)}, but it must be {Describe(expected)}.");
        }
    }

    /// <summary>The row-major position of an index.</summary>
    public static int Position(ReadOnlySpan<int> index, ReadOnlySpan<int> shape)
    {
        int position = 0;
        for (int n = 0; n < shape.Length; n++)
        {
            position = (position * shape[n]) + index[n];
        }

        return position;
    }

    /// <summary>The index at a row-major position.</summary>
    public static int[] IndexAt(long position, ReadOnlySpan<int> shape)
    {
        int[] index = new int[shape.Length];
        for (int n = shape.Length - 1; n >= 0; n--)
        {
            (position, long remainder) = Math.DivRem(position, shape[n]);
            index[n] = (int)remainder;
        }

        return index;
    }

    /// <summary>Steps an index to the next row-major position, and from the last one back to the first.</summary>
    public static void Advance(Span<int> index, ReadOnlySpan<int> shape)
    {
        for (int n = index.Length - 1; n >= 0 && ++index[n] == shape[n]; n--)
        {
            index[n] = 0;
        }
    }

    /// <summary>Writes an index with its modes in reverse order, and returns it.</summary>
    public static int[] Reverse(int[] index, int[] result)
    {
        index.CopyTo(result, 0);
        Array.Reverse(result);
        return result;
    }

    /// <summary>Such as 4×5×6.</summary>
    public static string Describe(ReadOnlySpan<int> shape) => string.Join('×', shape.ToArray());

    /// <summary>Such as (1, 2, 3).</summary>
    public static string Place(ReadOnlySpan<int> index) => $"({string.Join(", ", index.ToArray())})";
}
