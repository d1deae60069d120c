using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace BayesTucker.Kernels;

/// <summary>A loop over a band of columns so narrow that a row of it fits in registers.</summary>
internal interface IBandLoop
{
    void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>;
}

/// <summary>Cuts columns into bands, and runs a loop on each as it is compiled for that band's width.</summary>
internal static class Bands
{
    /// <summary>The columns in a full band.</summary>
    public static int Widest => 4 * Simd.Lanes;

    /// <summary>Whether one band covers so many columns.</summary>
    public static bool IsOne(int columns) => columns <= Widest;

    /// <summary>Covers the columns from <paramref name="first"/> up to <paramref name="end"/>, in order.</summary>
    /// <param name="loop">What to run.</param>
    /// <param name="first">The first column.</param>
    /// <param name="end">The column after the last.</param>
    /// <param name="crowded">The loop holds four rows or more, so they must be shorter where there are only 16 registers.</param>
    [MethodImpl(Simd.Hot)]
    public static void Run<TLoop>(ref TLoop loop, int first, int end, bool crowded = false)
        where TLoop : struct, IBandLoop
    {
        int widest = crowded && Strip.Height(Simd.Lanes) == 4 ? 3 * Simd.Lanes : Widest;
        for (int width; first < end; first += width)
        {
            width = Math.Min(end - first, widest);
            if (Simd.Lanes >= 8 && width >= 8)
            {
                Run<TLoop, Simd512, Vector512<double>>(ref loop, first, width);
            }
            else if (Simd.Lanes >= 4 && width >= 4)
            {
                Run<TLoop, Simd256, Vector256<double>>(ref loop, first, width);
            }
            else if (width >= 2)
            {
                Run<TLoop, Simd128, Vector128<double>>(ref loop, first, width);
            }
            else
            {
                loop.Run<Row<Simd64, double, One>>(first, 1);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Run<TLoop, TSimd, TVector>(ref TLoop loop, int first, int width)
        where TLoop : struct, IBandLoop
        where TSimd : struct, ISimd<TVector>
        where TVector : unmanaged
    {
        int lanes = Unsafe.SizeOf<TVector>() / sizeof(double);
        if (width == lanes)
        {
            loop.Run<Row<TSimd, TVector, One>>(first, width);
        }
        else if (lanes < Simd.Lanes || width <= 2 * lanes)
        {
            loop.Run<Row<TSimd, TVector, Two>>(first, width);
        }
        else if (width <= 3 * lanes)
        {
            loop.Run<Row<TSimd, TVector, Three>>(first, width);
        }
        else
        {
            loop.Run<Row<TSimd, TVector, Four>>(first, width);
        }
    }
}
