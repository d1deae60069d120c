using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>Operations on single rows of any length, small enough to inline.</summary>
internal static unsafe class Vectors
{
    /// <summary>sum += factor x.</summary>
    [MethodImpl(Simd.Hot)]
    public static void AddScaled(double factor, ReadOnlySpan<double> x, Span<double> sum)
    {
        Pinning.Require(x.Length == sum.Length);
        fixed (double* px = x, ps = sum)
        {
            AddScaled(factor, px, ps, x.Length);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static void AddScaled(double factor, double* x, double* sum, nint length)
    {
        var factors = new Vector<double>(factor);
        nint j = 0;
        for (; j <= length - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector.MultiplyAddEstimate(factors, Vector.Load(x + j), Vector.Load(sum + j)).Store(sum + j);
        }

        for (; j < length; j++)
        {
            sum[j] = double.MultiplyAddEstimate(factor, x[j], sum[j]);
        }
    }

    [MethodImpl(Simd.Inline)]
    public static double Dot(double* x, double* y, nint length)
    {
        Vector<double> sums = default;
        nint j = 0;
        for (; j <= length - Vector<double>.Count; j += Vector<double>.Count)
        {
            sums = Vector.MultiplyAddEstimate(Vector.Load(x + j), Vector.Load(y + j), sums);
        }

        double sum = Vector.Sum(sums);
        for (; j < length; j++)
        {
            sum = double.MultiplyAddEstimate(x[j], y[j], sum);
        }

        return sum;
    }

    /// <summary>Copies floats to doubles.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Widen(ReadOnlySpan<float> x, Span<double> y)
    {
        int i = 0;
        for (; i <= x.Length - Vector<float>.Count; i += Vector<float>.Count)
        {
            Vector.Widen(new Vector<float>(x[i..]), out var low, out var high);
            low.CopyTo(y[i..]);
            high.CopyTo(y[(i + Vector<double>.Count)..]);
        }

        for (; i < x.Length; i++)
        {
            y[i] = x[i];
        }
    }
}
