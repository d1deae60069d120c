using System.Numerics;

namespace BayesTucker.Tensors;

/// <summary>The shape that a verb gives, or the reason that it gives none. Dense and sparse tensors share these rules.</summary>
internal static class ResultShapes
{
    /// <summary>Without a mode. The only mode leaves a single entry, as a tensor has at least one mode.</summary>
    public static int[] Without(int[] shape, int mode) => shape.Length == 1 ? [1] : [.. shape[..mode], .. shape[(mode + 1)..]];

    public static int[] With(int[] shape, int mode, int size) => [.. shape[..mode], size, .. shape[(mode + 1)..]];

    public static int[] Reduced(int[] shape, int mode, bool keepMode)
    {
        Shapes.CheckMode(mode, shape.Length);
        return keepMode ? With(shape, mode, 1) : Without(shape, mode);
    }

    public static int[] Permuted(int[] shape, int[] modes)
    {
        ArgumentNullException.ThrowIfNull(modes);
        return modes.Order().SequenceEqual(Enumerable.Range(0, shape.Length))
            ? Array.ConvertAll(modes, n => shape[n])
            : throw new ArgumentException(
                $"The order {Shapes.Place(modes)} does not fit the shape {Shapes.Describe(shape)}. "
                + $"Name each of the modes 0 to {shape.Length - 1} once.");
    }

    /// <summary>A size of −1 stands for whatever the others leave.</summary>
    public static int[] Reshaped(int[] shape, int[] wanted)
    {
        ArgumentNullException.ThrowIfNull(wanted);
        int open = Array.IndexOf(wanted, -1);
        if (open != Array.LastIndexOf(wanted, -1))
        {
            throw new ArgumentException($"The shape {Shapes.Place(wanted)} leaves several sizes open. Only one may be -1.");
        }

        int[] sizes = Shapes.Validate(open < 0 ? wanted : With(wanted, open, 1));
        if (open >= 0)
        {
            sizes[open] = (int)BigInteger.Min(Cells(shape) / Cells(sizes), int.MaxValue);
        }

        return Cells(sizes) == Cells(shape) ? sizes : throw new ArgumentException(
            $"The shape {Shapes.Describe(shape)} has {Cells(shape)} entries, which do not make the shape "
            + $"{Shapes.Place(wanted)}.");

        static BigInteger Cells(int[] sizes) => sizes.Aggregate(BigInteger.One, (cells, size) => cells * size);
    }

    /// <summary>The shape that each of several equal tensors takes to be joined along a new mode.</summary>
    public static int[] Stackable(int[][] shapes, int mode)
    {
        int[] first = First(shapes);
        Shapes.CheckMode(mode, first.Length + 1);
        foreach (var (k, shape) in shapes.Index())
        {
            Shapes.CheckSame(shape, first, $"tensor at place {k}");
        }

        return [.. first[..mode], 1, .. first[mode..]];
    }

    public static int[] Concatenated(int[][] shapes, int mode)
    {
        int[] first = First(shapes);
        Shapes.CheckMode(mode, first.Length);
        foreach (var (k, shape) in shapes.Index())
        {
            if (shape.Length != first.Length || !With(shape, mode, first[mode]).SequenceEqual(first))
            {
                throw new ArgumentException(
                    $"The tensor at place {k} is {Shapes.Describe(shape)}, and the first is {Shapes.Describe(first)}. "
                    + $"They may differ in mode {mode} only.");
            }
        }

        long size = shapes.Sum(shape => (long)shape[mode]);
        return size <= int.MaxValue
            ? With(first, mode, (int)size)
            : throw new ArgumentException($"Mode {mode} would have {size} indices, and the limit is {int.MaxValue}.");
    }

    /// <summary>NumPy's rule: the shapes are aligned at their last modes, and a size of 1 is repeated.</summary>
    public static int[] Broadcast(int[] left, int[] right)
    {
        int order = Math.Max(left.Length, right.Length);
        (int Left, int Right)[] pairs = [.. Padded(left, order).Zip(Padded(right, order))];
        int clash = Array.FindIndex(pairs, pair => pair.Left != pair.Right && Math.Min(pair.Left, pair.Right) > 1);
        return clash < 0 ? Array.ConvertAll(pairs, pair => Math.Max(pair.Left, pair.Right)) : throw new ArgumentException(
            $"The shapes {Shapes.Describe(left)} and {Shapes.Describe(right)} do not match: counted from the last mode, "
            + $"{pairs[clash].Left} meets {pairs[clash].Right}. Two sizes must be equal, or one must be 1.");
    }

    /// <summary>With leading modes of size 1, up to an order.</summary>
    public static int[] Padded(int[] shape, int order) => [.. Enumerable.Repeat(1, order - shape.Length), .. shape];

    /// <summary>After the product with a vector along a mode.</summary>
    public static int[] Contracted(int[] shape, int mode, int length)
    {
        Shapes.CheckMode(mode, shape.Length);
        return length == shape[mode] ? Without(shape, mode) : throw new ArgumentException(
            $"The vector has {length} entries, but mode {mode} of the shape {Shapes.Describe(shape)} has {shape[mode]}.");
    }

    /// <summary>A caller's operands, none of which may be null.</summary>
    public static T[] Operands<T>(IEnumerable<T> operands)
        where T : class
    {
        ArgumentNullException.ThrowIfNull(operands);
        T[] all = [.. operands];
        int absent = Array.FindIndex(all, operand => operand is null);
        return absent < 0 ? all : throw new ArgumentException($"The item at place {absent} is null.");
    }

    private static int[] First(int[][] shapes) =>
        shapes is [var first, ..] ? first : throw new ArgumentException("There are no tensors to join. Give at least one.");
}
