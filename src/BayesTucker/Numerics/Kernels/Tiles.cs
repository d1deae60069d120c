using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// The register tiles of a <see cref="Strip"/>. Each row has a last vector z, and before it x and y if it is wide enough.
/// </summary>
internal static unsafe class Tiles<TSimd, TVector, TRows, TVectors>
    where TSimd : struct, ISimd<TVector>
    where TVector : unmanaged
    where TRows : struct, ICount
    where TVectors : struct, ICount
{
    /// <summary>
    /// Computes <paramref name="rows"/> rows: whole tiles, or one tile of two or four that lacks its last rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Run(in Strip strip, double* tile, double* c, int rows)
    {
        double* aheadTile = strip.Ahead;
        for (int left = rows; left > 0; left -= TRows.Value)
        {
            TVector x0 = default, y0 = default, z0 = default, x1 = default, y1 = default, z1 = default;
            TVector x2 = default, y2 = default, z2 = default, x3 = default, y3 = default, z3 = default;
            TVector x4 = default, y4 = default, z4 = default, x5 = default, y5 = default, z5 = default;
            TVector x6 = default, y6 = default, z6 = default, x7 = default, y7 = default, z7 = default;
            nint last = strip.Columns - (sizeof(TVector) / sizeof(double));
            nint row1 = rows > 1 ? strip.ARow : 0, row2 = rows > 2 ? 2 * row1 : row1, row3 = rows > 3 ? 3 * row1 : row2;
            nint aStep = strip.AStep, bStep = strip.BRow, aheadStep = strip.AheadStep;
            double* a = tile, b = strip.B, ahead = aheadTile;

            // The end of this strip's rows of C, and the start of the next strip's.
            for (int i = 0; i < TRows.Value; i += 2)
            {
                double* end = c + (i * strip.CRow) + last + 8;
                Simd.Prefetch(end);
                Simd.Prefetch(end + 8);
                Simd.Prefetch(end + strip.CRow);
                Simd.Prefetch(end + strip.CRow + 8);
            }

            int segments = strip.Segments;
            do
            {
                int terms = strip.Depth;
                do
                {
                    TVector x = TVectors.Value > 1 ? *(TVector*)b : default;
                    TVector y = TVectors.Value > 2 ? ((TVector*)b)[1] : default;
                    TVector z = *(TVector*)(b + last);
                    Simd.Prefetch(ahead);
                    Accumulate(TSimd.Broadcast(a[0]), x, y, z, ref x0, ref y0, ref z0);
                    Accumulate(TSimd.Broadcast(a[row1]), x, y, z, ref x1, ref y1, ref z1);
                    if (TRows.Value > 2)
                    {
                        Accumulate(TSimd.Broadcast(a[row2]), x, y, z, ref x2, ref y2, ref z2);
                        Accumulate(TSimd.Broadcast(a[row3]), x, y, z, ref x3, ref y3, ref z3);
                    }

                    if (TRows.Value > 4)
                    {
                        double* lower = a + (4 * row1);
                        Accumulate(TSimd.Broadcast(lower[0]), x, y, z, ref x4, ref y4, ref z4);
                        Accumulate(TSimd.Broadcast(lower[row1]), x, y, z, ref x5, ref y5, ref z5);
                        Accumulate(TSimd.Broadcast(lower[row2]), x, y, z, ref x6, ref y6, ref z6);
                        Accumulate(TSimd.Broadcast(lower[row3]), x, y, z, ref x7, ref y7, ref z7);
                    }

                    a += aStep;
                    b += bStep;
                    ahead += aheadStep;
                }
                while (--terms > 0);

                a += strip.AGap;
            }
            while (--segments > 0);

            Store(in strip, c, last, x0, y0, z0);
            if (rows > 1)
            {
                Store(in strip, c += strip.CRow, last, x1, y1, z1);
            }

            if (TRows.Value > 2 && rows > 2)
            {
                Store(in strip, c += strip.CRow, last, x2, y2, z2);
                if (rows > 3)
                {
                    Store(in strip, c += strip.CRow, last, x3, y3, z3);
                }
            }

            if (TRows.Value > 4)
            {
                Store(in strip, c += strip.CRow, last, x4, y4, z4);
                Store(in strip, c += strip.CRow, last, x5, y5, z5);
                Store(in strip, c += strip.CRow, last, x6, y6, z6);
                Store(in strip, c += strip.CRow, last, x7, y7, z7);
            }

            c += strip.CRow;
            tile += strip.ATile;
            aheadTile += strip.AheadTile;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Accumulate(
        TVector a, TVector x, TVector y, TVector z, ref TVector sumX, ref TVector sumY, ref TVector sumZ)
    {
        if (TVectors.Value > 1)
        {
            sumX = TSimd.MultiplyAdd(a, x, sumX);
        }

        if (TVectors.Value > 2)
        {
            sumY = TSimd.MultiplyAdd(a, y, sumY);
        }

        sumZ = TSimd.MultiplyAdd(a, z, sumZ);
    }

    /// <summary>Reads the whole row before it writes any of it, because z may overlap its neighbour.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Store(in Strip strip, double* c, nint last, TVector x, TVector y, TVector z)
    {
        if (strip.Gain != 0)
        {
            TVector gain = TSimd.Broadcast(strip.Gain);
            x = TVectors.Value > 1 ? TSimd.MultiplyAdd(x, gain, *(TVector*)c) : x;
            y = TVectors.Value > 2 ? TSimd.MultiplyAdd(y, gain, ((TVector*)c)[1]) : y;
            z = TSimd.MultiplyAdd(z, gain, *(TVector*)(c + last));
        }

        if (TVectors.Value > 1)
        {
            *(TVector*)c = x;
        }

        if (TVectors.Value > 2)
        {
            ((TVector*)c)[1] = y;
        }

        *(TVector*)(c + last) = z;
    }
}
