using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace BayesTucker.Kernels;

/// <summary>
/// The micro-kernel of every product: C = AB for a strip of C up to three vectors wide, one register tile after another
/// down its rows. Entries of A are broadcast, so A may have any strides. Nothing outside the operands is read: the last
/// vector of a ragged strip overlaps the one before, and the last row of a ragged tile is repeated.
/// </summary>
internal unsafe struct Strip
{
    public double* A, B, C;

    /// <summary>
    /// The distances between rows of A, between its columns, and between its tiles of <see cref="Height"/> rows.
    /// </summary>
    public nint ARow, AStep, ATile;

    public nint BRow, CRow;

    public int Rows, Columns, Depth;

    /// <summary>
    /// The sum runs this many times over <see cref="Depth"/>. B runs on, and A skips <see cref="AGap"/> in between.
    /// </summary>
    public int Segments;

    public nint AGap;

    /// <summary>Zero to overwrite C; otherwise C gains this multiple of the product.</summary>
    public double Gain;

    /// <summary>Memory to prefetch meanwhile: its start, and how it moves on with each term and with each tile.</summary>
    public double* Ahead;

    public nint AheadStep, AheadTile;

    /// <summary>The rows of a full tile: 8 × 3 accumulators where there are 32 registers, and 4 × 3 where there are 16.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Height(int lanes) => lanes == 8 || AdvSimd.Arm64.IsSupported ? 8 : 4;

    /// <summary>
    /// The width of the next strip. Four vectors are cut into two and two, so that no strip is left with only one.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static int Width(int remaining, int lanes) =>
        remaining <= 3 * lanes ? remaining : remaining <= 4 * lanes ? 2 * lanes : 3 * lanes;

    /// <summary>
    /// A product whose operands are small enough to be read in place, with <paramref name="gain"/> as in <see cref="Gain"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Multiply(
        double* a, nint aRow, nint aStep, double* b, nint bRow, double* c, nint cRow, int rows, int depth,
        int columns, double gain)
    {
        Strip strip = default;
        strip.A = strip.Ahead = a;
        strip.B = b;
        strip.C = c;
        (strip.ARow, strip.AStep, strip.ATile) = (aRow, aStep, Height(Simd.Lanes) * aRow);
        (strip.BRow, strip.CRow, strip.Rows, strip.Depth, strip.Segments, strip.Gain) = (bRow, cRow, rows, depth, 1, gain);
        strip.RunAcross(columns, Simd.Lanes);
    }

    /// <summary>Computes a product of any width, with B read in place. Leaves the fields as they were, but for Columns.</summary>
    [MethodImpl(Simd.Inline)]
    public void RunAcross(int columns, int lanes)
    {
        double* b = B, c = C;
        for (int j = 0; j < columns; j += Columns)
        {
            B = b + j;
            C = c + j;
            Columns = Width(columns - j, lanes);
            Run(lanes);
        }

        B = b;
        C = c;
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Run(int lanes)
    {
        int height = Height(lanes), full = Rows & -height, rest = Rows - full;
        double* a = A + ((height == 8 ? full >> 3 : full >> 2) * ATile), c = C + (full * CRow);
        if (full > 0 && height == 8)
        {
            Run<Eight>(lanes, A, C, full);
        }
        else if (full > 0)
        {
            Run<Four>(lanes, A, C, full);
        }

        if (rest > 2)
        {
            Run<Four>(lanes, a, c, Math.Min(rest, 4));
            rest -= 4;
            a += 4 * ARow;
            c += 4 * CRow;
        }

        // In a narrow strip four rows take no longer than two, and that spares the compiler a few tiles.
        if (rest > 2 || (rest > 0 && Columns < lanes))
        {
            Run<Four>(lanes, a, c, rest);
        }
        else if (rest > 0)
        {
            Run<Two>(lanes, a, c, rest);
        }
    }

    /// <summary>Picks the widest vector that fits in the strip.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Run<TRows>(int lanes, double* a, double* c, int rows)
        where TRows : struct, ICount
    {
        int fits = Math.Min(lanes, Columns);
        if (fits >= 8)
        {
            Run<Simd512, Vector512<double>, TRows>(a, c, rows);
        }
        else if (fits >= 4)
        {
            Run<Simd256, Vector256<double>, TRows>(a, c, rows);
        }
        else if (fits >= 2)
        {
            Run<Simd128, Vector128<double>, TRows>(a, c, rows);
        }
        else
        {
            Tiles<Simd64, double, TRows, One>.Run(in this, a, c, rows);
        }
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Run<TSimd, TVector, TRows>(double* a, double* c, int rows)
        where TSimd : struct, ISimd<TVector>
        where TVector : unmanaged
        where TRows : struct, ICount
    {
        int lanes = sizeof(TVector) / sizeof(double);
        if (Columns > 2 * lanes)
        {
            Tiles<TSimd, TVector, TRows, Three>.Run(in this, a, c, rows);
        }
        else if (Columns > lanes)
        {
            Tiles<TSimd, TVector, TRows, Two>.Run(in this, a, c, rows);
        }
        else
        {
            Tiles<TSimd, TVector, TRows, One>.Run(in this, a, c, rows);
        }
    }
}
