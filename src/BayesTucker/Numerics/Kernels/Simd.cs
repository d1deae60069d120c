using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesTucker.Kernels;

/// <summary>A vector width as a type argument, so that one loop is compiled for each width.</summary>
internal interface ISimd<TVector>
    where TVector : unmanaged
{
    static abstract TVector Broadcast(double value);

    static abstract TVector Multiply(TVector a, TVector b);

    /// <summary>ab + c, fused where the processor can.</summary>
    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);

    /// <summary>The sum of the lanes, in every lane.</summary>
    static abstract TVector Total(TVector a);

    static abstract double First(TVector a);
}

/// <summary>What the processor offers.</summary>
internal static unsafe class Simd
{
    /// <summary>For a hot loop: compiled once and in full, so that the first call is as fast as the rest.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>The doubles in the widest vector that is fast here.</summary>
    public static int Lanes
    {
        [MethodImpl(Inline)]
        get => Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : 2;
    }

    /// <summary>Asks for a cache line. The address need not be valid.</summary>
    [MethodImpl(Inline)]
    public static void Prefetch(double* address)
    {
        if (Sse.IsSupported)
        {
            Sse.Prefetch0(address);
        }
    }

    /// <summary>The first address from here on that starts a cache line: at most seven numbers later.</summary>
    [MethodImpl(Inline)]
    public static double* Align(double* address) => (double*)(((nint)address + 63) & ~63);
}

internal readonly struct Simd64 : ISimd<double>
{
    public static double Broadcast(double value) => value;

    public static double Multiply(double a, double b) => a * b;

    public static double MultiplyAdd(double a, double b, double c) => double.MultiplyAddEstimate(a, b, c);

    public static double Total(double a) => a;

    public static double First(double a) => a;
}

internal readonly struct Simd128 : ISimd<Vector128<double>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Broadcast(double value) => Vector128.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> MultiplyAdd(Vector128<double> a, Vector128<double> b, Vector128<double> c) =>
        Vector128.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Total(Vector128<double> a) => a + Vector128.Shuffle(a, Vector128.Create(1, 0));

    [MethodImpl(Simd.Inline)]
    public static double First(Vector128<double> a) => a.ToScalar();
}

internal readonly struct Simd256 : ISimd<Vector256<double>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Broadcast(double value) => Vector256.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> MultiplyAdd(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Total(Vector256<double> a)
    {
        a += Vector256.Shuffle(a, Vector256.Create(2, 3, 0, 1));
        return a + Vector256.Shuffle(a, Vector256.Create(1, 0, 3, 2));
    }

    [MethodImpl(Simd.Inline)]
    public static double First(Vector256<double> a) => a.ToScalar();
}

internal readonly struct Simd512 : ISimd<Vector512<double>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Broadcast(double value) => Vector512.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> MultiplyAdd(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Total(Vector512<double> a)
    {
        a += Vector512.Shuffle(a, Vector512.Create(4, 5, 6, 7, 0, 1, 2, 3));
        a += Vector512.Shuffle(a, Vector512.Create(2, 3, 0, 1, 6, 7, 4, 5));
        return a + Vector512.Shuffle(a, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6));
    }

    [MethodImpl(Simd.Inline)]
    public static double First(Vector512<double> a) => a.ToScalar();
}
