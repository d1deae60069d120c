using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace BayesTucker.Kernels;

/// <summary>Cholesky solves on the calling thread, for the many small systems of a factor's rows.</summary>
internal static unsafe class SmallCholesky
{
    // The columns that are eliminated together: one of the widest vectors.
    private const int Panel = 8;

    // Up to this size, panels cost more than they save.
    private const int Unblocked = 12;

    /// <summary>
    /// Reads the lower triangle of a row-major matrix and overwrites the matrix with L of LLᵀ, zero above the diagonal.
    /// False if it is not positive definite.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static bool Factor(MatrixView a)
    {
        Pinning.RequireSquare(a);
        int n = a.Rows;
        nint stride = a.RowStride;
        fixed (double* origin = a)
        {
            // The ragged panel comes first, so that all later rows are whole vectors. Lᵀ builds up above the diagonal.
            for (int j = 0, width = n <= Unblocked ? n : ((n - 1) % Panel) + 1; j < n; j += width, width = Panel)
            {
                double* corner = origin + (j * stride) + j, below = corner + (width * stride), beside = corner + width;
                int rest = n - j - width;
                if (j > 0)
                {
                    Strip.Multiply(corner - j, stride, 1, origin + j, stride, corner, stride, n - j, j, width, -1);
                }

                if (!FactorCorner(corner, stride, width))
                {
                    return false;
                }

                if (rest > 0)
                {
                    Packing.Transpose(below, stride, beside, stride, rest, width);
                    Substitution.Forward(corner, stride, beside, stride, width, rest);
                    Packing.Transpose(beside, stride, below, stride, width, rest);
                }
            }
        }

        if (n > Unblocked)
        {
            Triangles.ClearUpper(a);
        }

        return true;
    }

    /// <summary>Overwrites b with (LLᵀ)⁻¹b.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Solve(MatrixView l, Span<double> b)
    {
        Pinning.RequireSquare(l);
        nint n = l.Rows, stride = l.RowStride, i = 0;
        fixed (double* origin = l, x = b[..l.Rows])
        {
            for (; i + 4 <= n; i += 4)
            {
                double* l0 = origin + (i * stride), l1 = l0 + stride, l2 = l1 + stride, l3 = l2 + stride;
                Vector256<double> s0 = default, s1 = default, s2 = default, s3 = default;
                for (nint k = 0; k < i; k += 4)
                {
                    var known = Vector256.Load(x + k);
                    s0 = Simd256.MultiplyAdd(Vector256.Load(l0 + k), known, s0);
                    s1 = Simd256.MultiplyAdd(Vector256.Load(l1 + k), known, s1);
                    s2 = Simd256.MultiplyAdd(Vector256.Load(l2 + k), known, s2);
                    s3 = Simd256.MultiplyAdd(Vector256.Load(l3 + k), known, s3);
                }

                // A reciprocal need not wait for the unknowns before it, as a quotient would.
                double x0 = (x[i] - Vector256.Sum(s0)) * (1 / l0[i]);
                double x1 = (x[i + 1] - Vector256.Sum(s1) - (l1[i] * x0)) * (1 / l1[i + 1]);
                double x2 = (x[i + 2] - Vector256.Sum(s2) - (l2[i] * x0) - (l2[i + 1] * x1)) * (1 / l2[i + 2]);
                double x3 = (x[i + 3] - Vector256.Sum(s3) - (l3[i] * x0) - (l3[i + 1] * x1) - (l3[i + 2] * x2)) * (1 / l3[i + 3]);
                Vector256.Create(x0, x1, x2, x3).Store(x + i);
            }

            for (; i < n; i++)
            {
                double* row = origin + (i * stride);
                x[i] = (x[i] - Vectors.Dot(row, x, i)) * (1 / row[i]);
            }
        }

        SolveTransposed(l, b);
    }

    /// <summary>Overwrites b with L⁻ᵀb.</summary>
    [MethodImpl(Simd.Hot)]
    public static void SolveTransposed(MatrixView l, Span<double> b)
    {
        Pinning.RequireSquare(l);
        nint stride = l.RowStride, i = l.Rows;
        fixed (double* origin = l, x = b[..l.Rows])
        {
            while (i % 4 != 0)
            {
                double* row = origin + (--i * stride);
                Vectors.AddScaled(-(x[i] *= 1 / row[i]), row, x, i);
            }

            for (i -= 4; i >= 0; i -= 4)
            {
                double* l0 = origin + (i * stride), l1 = l0 + stride, l2 = l1 + stride, l3 = l2 + stride;
                double x3 = x[i + 3] * (1 / l3[i + 3]);
                double x2 = (x[i + 2] - (l3[i + 2] * x3)) * (1 / l2[i + 2]);
                double x1 = (x[i + 1] - (l3[i + 1] * x3) - (l2[i + 1] * x2)) * (1 / l1[i + 1]);
                double x0 = (x[i] - (l3[i] * x3) - (l2[i] * x2) - (l1[i] * x1)) * (1 / l0[i]);
                Vector256.Create(x0, x1, x2, x3).Store(x + i);
                for (nint k = i - 4; k >= 0; k -= 4)
                {
                    var rest = Vector256.Load(x + k) - (Vector256.Load(l3 + k) * x3) - (Vector256.Load(l2 + k) * x2);
                    (rest - (Vector256.Load(l1 + k) * x1) - (Vector256.Load(l0 + k) * x0)).Store(x + k);
                }
            }
        }
    }

    /// <summary>Goes column by column, so that the sums of a column's rows overlap in the processor.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool FactorCorner(double* a, nint stride, nint n)
    {
        double* pivotRow = a;
        for (nint j = 0; j < n; j++, pivotRow += stride)
        {
            double pivot = pivotRow[j];
            if (!(pivot > 0 && pivot < double.PositiveInfinity))
            {
                return false;
            }

            double scale = 1 / (pivotRow[j] = Math.Sqrt(pivot));
            double* row = pivotRow + stride;
            for (nint i = j + 1; i < n; i++, row += stride)
            {
                double sum = row[j];
                for (nint k = 0; k < j; k++)
                {
                    sum -= row[k] * pivotRow[k];
                }

                row[j] = sum *= scale;
                row[i] -= sum * sum;
                pivotRow[i] = 0;
            }
        }

        return true;
    }
}
