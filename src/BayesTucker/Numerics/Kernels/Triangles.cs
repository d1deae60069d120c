using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>Small chores on square row-major matrices.</summary>
internal static class Triangles
{
    /// <summary>The largest magnitude in the lower triangle, which is not finite if any entry there is not.</summary>
    [MethodImpl(Simd.Hot)]
    public static double Largest(in MatrixView a)
    {
        Pinning.RequireSquare(a);

        // Without its sign a double orders as its bits do, and NaN comes after infinity.
        long largest = 0;
        for (int i = 0; i < a.Rows; i++)
        {
            foreach (double entry in a.Row(i)[..(i + 1)])
            {
                largest = Math.Max(largest, BitConverter.DoubleToInt64Bits(entry) & long.MaxValue);
            }
        }

        return BitConverter.Int64BitsToDouble(largest);
    }

    /// <summary>Returns <see cref="Largest"/>, and refuses a matrix on which an eigensolver would fail or never end.</summary>
    public static double RequireFinite(in MatrixView a)
    {
        double largest = Largest(a);
        return double.IsFinite(largest)
            ? largest
            : throw new ArithmeticException($"A {a.Rows} × {a.Rows} matrix holds NaN or infinity, so it has no eigenvalues.");
    }

    [MethodImpl(Simd.Hot)]
    public static void ClearUpper(in MatrixView a)
    {
        for (int i = 0; i < a.Rows - 1; i++)
        {
            a.Row(i)[(i + 1)..].Clear();
        }
    }

    /// <summary>Ones on the diagonal of a matrix of any shape, and zeros elsewhere.</summary>
    public static void SetIdentity(in MatrixView a)
    {
        a.Clear();
        for (int i = 0; i < Math.Min(a.Rows, a.Columns); i++)
        {
            a[i, i] = 1;
        }
    }
}
