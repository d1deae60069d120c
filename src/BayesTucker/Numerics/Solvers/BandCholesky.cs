using System.Runtime.CompilerServices;

namespace BayesTucker.Solvers;

/// <summary>
/// LDLᵀ of a symmetric matrix with three diagonals on each side, in linear time. A band is stored as four numbers per row,
/// from the diagonal rightwards, with zeros past the end. The factor holds 1/dᵢ and then column i of L.
/// </summary>
internal static class BandCholesky
{
    /// <summary>The number of diagonals on each side.</summary>
    public const int Bandwidth = 3;

    private const int Width = Bandwidth + 1;

    /// <summary>A pivot that falls below this share of its diagonal entry is rounding error.</summary>
    private const double LeastPivot = 1e-15;

    /// <summary>Factorises the band plus <paramref name="scale"/> diag(<paramref name="diagonal"/>).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Factor(ReadOnlySpan<double> band, double scale, ReadOnlySpan<double> diagonal, Span<double> factor)
    {
        // What the rows so far take from the next three: sᵢⱼ belongs to the entry (i, j) counted from the current row.
        double s00 = 0, s01 = 0, s02 = 0, s11 = 0, s12 = 0, s22 = 0;
        for (int i = 0; i < diagonal.Length; i++)
        {
            var row = band.Slice(i * Width, Width);
            double own = row[0] + (scale * diagonal[i]), inverse = 1 / Math.Max(own - s00, LeastPivot * own);
            double a1 = row[1] - s01, a2 = row[2] - s02, a3 = row[3];
            double l1 = a1 * inverse, l2 = a2 * inverse, l3 = a3 * inverse;
            (s00, s01, s02, s11, s12, s22) = (s11 + (l1 * a1), s12 + (l1 * a2), l1 * a3, s22 + (l2 * a2), l2 * a3, l3 * a3);
            var target = factor.Slice(i * Width, Width);
            (target[0], target[1], target[2], target[3]) = (inverse, l1, l2, l3);
        }
    }

    /// <summary>Overwrites b with (LDLᵀ)⁻¹b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> b)
    {
        double x1 = 0, x2 = 0, x3 = 0;
        for (int i = 0; i < b.Length; i++)
        {
            var row = factor.Slice(i * Width, Width);
            double x = b[i] - x1;
            (x1, x2, x3, b[i]) = (x2 + (row[1] * x), x3 + (row[2] * x), row[3] * x, row[0] * x);
        }

        (x1, x2, x3) = (0, 0, 0);
        for (int i = b.Length - 1; i >= 0; i--)
        {
            var row = factor.Slice(i * Width, Width);
            (x1, x2, x3) = (b[i] -= (row[3] * x3) + (row[2] * x2) + (row[1] * x1), x1, x2);
        }
    }

    /// <summary>The entries of the inverse that lie in the band, by Takahashi's recurrence.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SelectedInverse(ReadOnlySpan<double> factor, Span<double> inverse)
    {
        double z11 = 0, z12 = 0, z13 = 0, z22 = 0, z23 = 0, z33 = 0;
        for (int i = factor.Length - Width; i >= 0; i -= Width)
        {
            double l1 = factor[i + 1], l2 = factor[i + 2], l3 = factor[i + 3];
            double z1 = -((l1 * z11) + (l2 * z12) + (l3 * z13));
            double z2 = -((l1 * z12) + (l2 * z22) + (l3 * z23));
            double z3 = -((l1 * z13) + (l2 * z23) + (l3 * z33));
            double z0 = factor[i] - ((l1 * z1) + (l2 * z2) + (l3 * z3));
            (inverse[i], inverse[i + 1], inverse[i + 2], inverse[i + 3]) = (z0, z1, z2, z3);
            (z11, z12, z13, z22, z23, z33) = (z0, z1, z2, z11, z12, z22);
        }
    }
}
