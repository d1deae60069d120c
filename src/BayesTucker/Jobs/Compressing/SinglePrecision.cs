using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Compressing;

/// <summary>Rounds a compression to floats, so that its file takes half the room and loads unchanged.</summary>
internal static class SinglePrecision
{
    /// <summary>A float's largest relative rounding, 2⁻²⁴, with a little over for products of roundings.</summary>
    private const double Rounding = 6e-8;

    /// <summary>
    /// The most that rounding adds to the relative error. The core moves by one rounding of its norm, and an orthonormal factor
    /// of R columns by at most √R roundings in the spectral norm.
    /// </summary>
    public static double ErrorBound(ReadOnlySpan<int> rank) => Rounding * (1 + rank.ToArray().Sum(size => Math.Sqrt(size)));

    /// <summary>A core near the ends of a float's range keeps its digits.</summary>
    public static void Round(double[] core, MatrixView[] factors)
    {
        Array.ForEach(factors, factor => Round(factor.Span));
        if (Elementwise.Largest(core) is > 1e-25 and < 1e38)
        {
            Round(core);
        }
    }

    private static void Round(Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = (float)value;
        }
    }
}
