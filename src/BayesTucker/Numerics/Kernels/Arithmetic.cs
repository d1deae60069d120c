using System.Numerics;
using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>An operation on two numbers, as a type argument.</summary>
internal interface IArithmetic
{
    static abstract double Of(double x, double y);

    static abstract Vector<double> Of(Vector<double> x, Vector<double> y);
}

/// <summary>One loop for the four operations.</summary>
internal static class Arithmetic
{
    /// <summary>Combines two runs entry by entry. One that has a single number repeats it.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Apply<T>(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        where T : struct, IArithmetic
    {
        Vector<double> firstX = new(x[0]), firstY = new(y[0]);
        int i = 0;
        for (; i <= result.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            T.Of(x.Length == 1 ? firstX : new(x[i..]), y.Length == 1 ? firstY : new(y[i..])).CopyTo(result[i..]);
        }

        for (; i < result.Length; i++)
        {
            result[i] = T.Of(x[x.Length == 1 ? 0 : i], y[y.Length == 1 ? 0 : i]);
        }
    }
}

internal readonly struct Addition : IArithmetic
{
    public static double Of(double x, double y) => x + y;

    public static Vector<double> Of(Vector<double> x, Vector<double> y) => x + y;
}

internal readonly struct Subtraction : IArithmetic
{
    public static double Of(double x, double y) => x - y;

    public static Vector<double> Of(Vector<double> x, Vector<double> y) => x - y;
}

internal readonly struct Multiplication : IArithmetic
{
    public static double Of(double x, double y) => x * y;

    public static Vector<double> Of(Vector<double> x, Vector<double> y) => x * y;
}

internal readonly struct Division : IArithmetic
{
    public static double Of(double x, double y) => x / y;

    public static Vector<double> Of(Vector<double> x, Vector<double> y) => x / y;
}
