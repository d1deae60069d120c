using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>
/// Cᵢ = ABᵢ where the Bᵢ are too narrow to fill a vector, as in the product along the width of a colour image.
/// Several Bᵢ are copied side by side and multiplied as one.
/// </summary>
internal static unsafe class SideBySide
{
    // Three of the widest vectors, which is one strip of the micro-kernel.
    private const int Width = 24;

    // Longer copies would leave the cache.
    private const int Longest = 4096;

    /// <summary>Whether a product repays the copies. The fuller its vectors are already, the larger it has to be.</summary>
    public static bool Pays(int rows, int depth, int columns, int lanes) =>
        columns is > 0 and < 8 && columns % lanes != 0 && Math.Min(rows, depth) >= (columns <= 4 ? 8 : 24)
        && Math.Max(rows, depth) <= Longest;

    /// <summary>The numbers that the wide B and C take.</summary>
    public static int BufferSize(in Product narrow) => (narrow.Rows + narrow.Depth) * Width;

    public static Product Widen(in Product narrow) => narrow with { Columns = Width, BRow = Width, CRow = Width };

    /// <summary>Computes the products from <paramref name="start"/> up to <paramref name="end"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Run(in Product narrow, in Blocking plan, int start, int end, double* buffer)
    {
        Product wide = Widen(in narrow);
        wide.B = buffer;
        wide.C = buffer + (narrow.Depth * Width);
        int columns = narrow.Columns, group = Width / columns;
        nint cNext = (nint)narrow.Rows * columns;
        for (int first = start; first < end; first += group)
        {
            int count = Math.Min(group, end - first);
            for (int i = 0; i < count; i++)
            {
                Copy(narrow.B + ((first + i) * narrow.BNext), narrow.BRow, wide.B + (i * columns), Width, narrow.Depth, columns);
            }

            wide.Columns = count * columns;
            wide.Run(in plan, buffer + BufferSize(in narrow));
            for (int i = 0; i < count; i++)
            {
                Copy(wide.C + (i * columns), Width, narrow.C + ((first + i) * cNext), narrow.CRow, narrow.Rows, columns);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Copy(double* source, nint sourceRow, double* target, nint targetRow, int rows, int columns)
    {
        for (; rows > 0; rows--, source += sourceRow, target += targetRow)
        {
            Packing.Copy(source, target, columns);
        }
    }
}
