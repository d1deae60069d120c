using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>Products and triangular solves on the calling thread, for matrices that fit in the cache.</summary>
internal static unsafe class SmallProducts
{
    private const int Panel = 8;

    /// <summary>C = AB, where B is row-major.</summary>
    public static void Multiply(MatrixView a, MatrixView b, MatrixView c)
    {
        Pinning.RequireProduct(a, b, c);
        Pinning.Require(b.ColumnStride == 1 && a.Columns > 0);
        fixed (double* pa = a, pb = b, pc = c)
        {
            Strip.Multiply(pa, a.RowStride, a.ColumnStride, pb, b.RowStride, pc, c.RowStride, c.Rows, a.Columns, c.Columns, 0);
        }
    }

    /// <summary>B = L⁻¹B for a lower triangular L.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SolveLower(MatrixView l, MatrixView b)
    {
        Pinning.RequireSquare(l);
        Pinning.RequireProduct(l, b, b);
        fixed (double* factor = l, right = b)
        {
            for (int i = 0; i < l.Rows; i += Panel)
            {
                int height = Math.Min(Panel, l.Rows - i);
                double* rows = factor + ((nint)i * l.RowStride), unknown = right + ((nint)i * b.RowStride);
                if (i > 0)
                {
                    Strip.Multiply(rows, l.RowStride, 1, right, b.RowStride, unknown, b.RowStride, height, i, b.Columns, -1);
                }

                Substitution.Forward(rows + i, l.RowStride, unknown, b.RowStride, height, b.Columns);
            }
        }
    }
}
