using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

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
        int[] shape = tensor.Shape.ToArray(), index = new int[shape.Length - 1];
        double[] values = new double[Count(tensor.Span)];
        int[][] indices = Array.ConvertAll(shape, _ => new int[values.Length]);
        for (int position = 0, count = 0; position < tensor.Length; position += shape[^1], Shapes.Advance(index, shape))
        {
            int found = Collect(tensor.Span.Slice(position, shape[^1]), indices[^1].AsSpan(count), values.AsSpan(count));
            for (int n = 0; n < index.Length; n++)
            {
                indices[n].AsSpan(count, found).Fill(index[n]);
            }

            count += found;
        }

        return new SparseTensor(shape, indices, values);
    }

    public static SparseTensor Of(SparseTensor tensor) =>
        Count(tensor.Values) == tensor.Count
            ? tensor
            : tensor.Select([.. Enumerable.Range(0, tensor.Count).Where(e => !double.IsNaN(tensor.Storage[e]))]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Collect(ReadOnlySpan<double> fibre, Span<int> indices, Span<double> values)
    {
        // Every cell is written and only an observed one is kept, because a branch on a random mask is unpredictable.
        int found = 0;
        for (int i = 0; i < fibre.Length && found < values.Length; i++)
        {
            (indices[found], values[found]) = (i, fibre[i]);
            found += double.IsNaN(fibre[i]) ? 0 : 1;
        }

        return found;
    }
}
