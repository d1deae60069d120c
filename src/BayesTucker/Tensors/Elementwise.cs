using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>
/// Entry-by-entry arithmetic. No sum depends on where its operands lie in memory, so a fit repeats bit for bit. A default fit
/// uses these and not <c>TensorPrimitives</c>, whose generic loops are slow to compile.
/// </summary>
internal static class Elementwise
{
    /// <summary>A new list of ones.</summary>
    public static double[] Ones(int count)
    {
        double[] ones = new double[count];
        Array.Fill(ones, 1);
        return ones;
    }

    /// <summary>sum += factor x.</summary>
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> sum) => Vectors.AddScaled(factor, x, sum);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector<double>> left = Whole(x), right = Whole(y[..x.Length]);
        Vector<double> even = default, odd = default;
        int i = 0;
        for (; i + 1 < left.Length; i += 2)
        {
            even = Vector.MultiplyAddEstimate(left[i], right[i], even);
            odd = Vector.MultiplyAddEstimate(left[i + 1], right[i + 1], odd);
        }

        double sum = Vector.Sum(even + odd);
        for (i *= Vector<double>.Count; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>x ∘= factors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(ReadOnlySpan<double> factors, Span<double> x)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        var others = Whole(factors[..x.Length]);
        for (int i = 0; i < vectors.Length; i++)
        {
            vectors[i] *= others[i];
        }

        for (int i = vectors.Length * Vector<double>.Count; i < x.Length; i++)
        {
            x[i] *= factors[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(double factor, Span<double> x)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref var vector in vectors)
        {
            vector *= factor;
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>Divides, which a divisor too small to have a reciprocal allows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Span<double> x, double divisor)
    {
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        foreach (ref var vector in vectors)
        {
            vector /= divisor;
        }

        foreach (ref double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            value /= divisor;
        }
    }

    /// <summary>The largest magnitude, or NaN if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Largest(ReadOnlySpan<double> x)
    {
        // Magnitudes are ordered as their bits are, with NaN above infinity, and integers compare faster.
        long largest = 0;
        foreach (double value in x)
        {
            largest = Math.Max(largest, BitConverter.DoubleToInt64Bits(value) & long.MaxValue);
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static void Square(Span<double> x) => Multiply(x, x);

    /// <summary>Σ log x for positive x, with one logarithm for each run of numbers whose product stays in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumOfLogs(ReadOnlySpan<double> x)
    {
        double sum = 0, product = 1;
        foreach (double value in x)
        {
            double next = product * value;
            if (next is < 1e-250 or > 1e250)
            {
                (sum, next) = (sum + Math.Log(product), value);
            }

            product = next;
        }

        return sum + Math.Log(product);
    }

    /// <summary>
    /// Replaces the first <paramref name="length"/> numbers by their outer product with <paramref name="vector"/>.
    /// </summary>
    /// <returns>The new length.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int ExtendOuter(Span<double> outer, int length, ReadOnlySpan<double> vector)
    {
        for (int i = length - 1; i >= 0; i--)
        {
            double factor = outer[i];
            var row = outer.Slice(i * vector.Length, vector.Length);
            for (int j = 0; j < vector.Length; j++)
            {
                row[j] = factor * vector[j];
            }
        }

        return length * vector.Length;
    }

    private static ReadOnlySpan<Vector<double>> Whole(ReadOnlySpan<double> x) => MemoryMarshal.Cast<double, Vector<double>>(x);
}
