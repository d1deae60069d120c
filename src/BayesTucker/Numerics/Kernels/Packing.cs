using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace BayesTucker.Kernels;

/// <summary>Copies between layouts.</summary>
internal static unsafe class Packing
{
    /// <summary>Copies one short row.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Copy(double* source, double* target, nint length)
    {
        if (length < 4)
        {
            target[0] = source[0];
            target[length >> 1] = source[length >> 1];
            target[length - 1] = source[length - 1];
            return;
        }

        for (nint j = 0; j < length - 4; j += 4)
        {
            Unsafe.CopyBlockUnaligned(target + j, source + j, 4 * sizeof(double));
        }

        Unsafe.CopyBlockUnaligned(target + length - 4, source + length - 4, 4 * sizeof(double));
    }

    /// <summary>Copies a row-major block, and prefetches what lies <paramref name="ahead"/> of each row.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Copy(double* source, nint sourceRow, double* target, nint targetRow, int rows, int columns, nint ahead)
    {
        for (int i = 0; i < rows; i++, source += sourceRow, target += targetRow)
        {
            Simd.Prefetch(source + ahead);
            Simd.Prefetch(source + ahead + 8);
            Copy(source, target, columns);
        }
    }

    /// <summary>
    /// target[j, i] = source[i, j] for a row-major source of <paramref name="rows"/> × <paramref name="columns"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Transpose(double* source, nint sourceRow, double* target, nint targetRow, int rows, int columns)
    {
        if (!Avx.IsSupported || rows < 4 || columns < 4)
        {
            for (int i = 0; i < rows; i++, source += sourceRow, target++)
            {
                double* to = target;
                for (nint j = 0; j < columns; j++, to += targetRow)
                {
                    *to = source[j];
                }
            }

            return;
        }

        // Blocks of 4 × 4, the last of which overlap their neighbours.
        for (nint i = 0; i < rows; i += 4)
        {
            nint top = Math.Min(i, rows - 4);
            double* row0 = source + (top * sourceRow), row1 = row0 + sourceRow, row2 = row1 + sourceRow, row3 = row2 + sourceRow;
            for (nint j = 0; j < columns; j += 4)
            {
                nint left = Math.Min(j, columns - 4);
                var a = Vector256.Create(Vector128.Load(row0 + left), Vector128.Load(row2 + left));
                var b = Vector256.Create(Vector128.Load(row1 + left), Vector128.Load(row3 + left));
                var c = Vector256.Create(Vector128.Load(row0 + left + 2), Vector128.Load(row2 + left + 2));
                var d = Vector256.Create(Vector128.Load(row1 + left + 2), Vector128.Load(row3 + left + 2));
                double* to = target + (left * targetRow) + top;
                Avx.UnpackLow(a, b).Store(to);
                Avx.UnpackHigh(a, b).Store(to + targetRow);
                Avx.UnpackLow(c, d).Store(to + (2 * targetRow));
                Avx.UnpackHigh(c, d).Store(to + (3 * targetRow));
            }
        }
    }

    /// <summary>Copies the lower triangle of a square row-major matrix over the upper.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Mirror(MatrixView a)
    {
        fixed (double* origin = a)
        {
            nint stride = a.RowStride;
            for (int top = 0; top < a.Rows; top += 8)
            {
                int rows = Math.Min(8, a.Rows - top);
                Transpose(origin + (top * stride), stride, origin + top, stride, rows, top);
                for (int i = top + 1; i < top + rows; i++)
                {
                    for (int j = top; j < i; j++)
                    {
                        origin[(j * stride) + i] = origin[(i * stride) + j];
                    }
                }
            }
        }
    }
}
