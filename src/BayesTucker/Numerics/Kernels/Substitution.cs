using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>B = L⁻¹B for a small lower triangular L and any number of columns.</summary>
internal readonly unsafe struct Substitution(double* l, nint lRow, double* b, nint bRow, nint rows) : IBandLoop
{
    [MethodImpl(Simd.Inline)]
    public static void Forward(double* l, nint lRow, double* b, nint bRow, int rows, int columns)
    {
        var loop = new Substitution(l, lRow, b, bRow, rows);
        Bands.Run(ref loop, 0, columns);
    }

    [MethodImpl(Simd.Hot)]
    public void Run<TRow>(nint first, nint width)
        where TRow : struct, IRow<TRow>
    {
        nint stride = bRow;
        TRow x = default;
        for (nint i = 0; i < rows; i++)
        {
            double* factors = l + (i * lRow), row = b + first;
            x.Load(row + (i * stride), width);
            x.Scale(-1);
            for (nint k = 0; k < i; k++, row += stride)
            {
                x.AddScaled(factors[k], row, width);
            }

            x.Scale(-1 / factors[i]);
            x.Store(row, width);
        }
    }
}
