using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace BayesTucker.Tensors;

/// <summary>Finds the entries that are not NaN.</summary>
internal static class ObservedEntries
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Count(ReadOnlySpan<double> values)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var counts = Vector<long>.Zero;
        foreach (var vector in vectors)
        {
            counts -= Vector.Equals(vector, vector);
        }

        int count = (int)Vector.Sum(counts);
        foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
        {
            count += double.IsNaN(value) ? 0 : 1;
        }

        return count;
    }

    /// <summary>Copies the entries that are not NaN, and leaves the rest of the destination alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CopyTo(ReadOnlySpan<double> values, Span<double> destination)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var targets = MemoryMarshal.Cast<double, Vector<double>>(destination);
        for (int i = 0; i < vectors.Length; i++)
        {
            targets[i] = Vector.ConditionalSelect(Vector.Equals(vectors[i], vectors[i]), vectors[i], targets[i]);
        }

        for (int i = vectors.Length * Vector<double>.Count; i < values.Length; i++)
        {
            destination[i] = double.IsNaN(values[i]) ? destination[i] : values[i];
        }
    }

    public static SparseTensor Of(TensorView tensor)
    {
        int[] shape = tensor.Shape.ToArray();
        int count = Count(tensor.Span);
        var entries = new SparseTensor(shape, Array.ConvertAll(shape, _ => new int[count]), new double[count]);
        List(tensor, 0, entries, ..count);
        return entries;
    }

    /// <summary>
    /// Lists the entries of a slab that starts at slice <paramref name="first"/> in a range that has room for them.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void List(TensorView slab, int first, SparseTensor entries, Range places)
    {
        int[] shape = slab.Shape.ToArray(), index = new int[shape.Length - 1];
        var (count, end) = (places.Start.Value, places.End.Value);
        for (int position = 0; position < slab.Length; position += shape[^1], Shapes.Advance(index, shape))
        {
            int found = Collect(
                slab.Span.Slice(position, shape[^1]), entries.IndexStorage[^1].AsSpan(count), entries.Storage.AsSpan(count..end));
            for (int n = 0; n < index.Length; n++)
            {
                int slice = n == 0 ? first + index[n] : index[n];
                foreach (ref int place in entries.IndexStorage[n].AsSpan(count, found))
                {
                    place = slice;
                }
            }

            count += found;
        }
    }

    public static SparseTensor Of(SparseTensor tensor) =>
        Count(tensor.Values) == tensor.Count
            ? tensor
            : tensor.Select([.. Enumerable.Range(0, tensor.Count).Where(e => !double.IsNaN(tensor.Storage[e]))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Collect(ReadOnlySpan<double> fibre, Span<int> indices, Span<double> values)
    {
        // The observed cells of a run are marked as bits first, because a branch for each cell would be unpredictable.
        const int Run = 64;
        int found = 0;
        for (int start = 0; start < fibre.Length; start += Run)
        {
            var run = fibre[start..Math.Min(start + Run, fibre.Length)];
            var pairs = MemoryMarshal.Cast<double, Vector128<double>>(run);
            ulong marks = double.IsNaN(run[^1]) ? 0 : 1UL << (run.Length - 1);
            for (int i = 0; i < pairs.Length; i++)
            {
                marks |= (ulong)Vector128.Equals(pairs[i], pairs[i]).ExtractMostSignificantBits() << (2 * i);
            }

            for (; marks != 0; marks &= marks - 1, found++)
            {
                int i = BitOperations.TrailingZeroCount(marks);
                (indices[found], values[found]) = (start + i, run[i]);
            }
        }

        return found;
    }
}
