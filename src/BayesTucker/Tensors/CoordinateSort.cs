using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>Orders lists of coordinates in linear time, by a radix sort.</summary>
internal static class CoordinateSort
{
    private const int DigitBits = 16;

    /// <summary>True if the entries already rise strictly in row-major order.</summary>
    public static bool IsSorted(int[][] indices)
    {
        for (int e = 1; e < indices[0].Length; e++)
        {
            if (Compare(indices, e - 1, indices, e) >= 0)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Compares entry <paramref name="a"/> of one list with entry <paramref name="b"/> of another in row-major order.
    /// </summary>
    public static int Compare(int[][] left, int a, int[][] right, int b)
    {
        int difference = 0;
        for (int n = 0; difference == 0 && n < left.Length; n++)
        {
            difference = left[n][a] - right[n][b];
        }

        return difference;
    }

    /// <summary>The entries' numbers, stably sorted by <paramref name="modes"/> with the first of them slowest.</summary>
    public static int[] Sort(int[][] indices, ReadOnlySpan<int> shape, ReadOnlySpan<int> modes) =>
        Sort(indices, shape, modes, (new int[indices[0].Length], new int[indices[0].Length])).Order;

    /// <summary>The same in two arrays of the caller's, of which one is left spare.</summary>
    public static (int[] Order, int[] Spare) Sort(
        int[][] indices, ReadOnlySpan<int> shape, ReadOnlySpan<int> modes, (int[], int[]) buffers)
    {
        var (order, spare) = buffers;
        for (int e = 0; e < order.Length; e++)
        {
            order[e] = e;
        }

        for (int k = modes.Length - 1; k >= 0; k--)
        {
            for (int shift = 0; shift < 32 && (shape[modes[k]] - 1) >> shift > 0; shift += DigitBits)
            {
                SortByDigit(indices[modes[k]], shift, Math.Min(1 << DigitBits, shape[modes[k]]), order, spare);
                (order, spare) = (spare, order);
            }
        }

        return (order, spare);
    }

    /// <summary>The values in the given order.</summary>
    public static T[] Reorder<T>(T[] values, int[] order)
        where T : unmanaged
    {
        var result = LargeArrays.Uninitialised<T>(order.Length);
        Reorder(values, order, result);
        return result;
    }

    public static void Reorder<T>(T[] values, int[] order, T[] result)
    {
        for (int e = 0; e < order.Length; e++)
        {
            result[e] = values[order[e]];
        }
    }

    private static void SortByDigit(int[] keys, int shift, int digits, int[] order, int[] sorted)
    {
        const int Mask = (1 << DigitBits) - 1;
        int[] next = new int[digits + 1];
        foreach (int key in keys)
        {
            next[((key >> shift) & Mask) + 1]++;
        }

        for (int digit = 1; digit < digits; digit++)
        {
            next[digit] += next[digit - 1];
        }

        foreach (int e in order)
        {
            sorted[next[(keys[e] >> shift) & Mask]++] = e;
        }
    }
}
