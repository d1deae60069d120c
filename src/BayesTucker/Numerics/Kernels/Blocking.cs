using System.Runtime.CompilerServices;

namespace BayesTucker.Kernels;

/// <summary>The operand that comes from main memory, and is worth prefetching.</summary>
internal enum Streamed
{
    Neither,
    RowsOfA,
    ColumnsOfA,
    B,
}

/// <summary>
/// How a <see cref="Product"/> is cut up and what is packed. It follows from the shape alone, and so does the rounding.
/// </summary>
internal readonly struct Blocking
{
    /// <summary>The last block of columns may be this much wider than the others, so that no sliver is left over.</summary>
    public const int Slack = 24;

    /// <summary>How many columns ahead a streamed B is prefetched.</summary>
    public const int Lead = 48;

    // Up to this many rows or columns, the other operand is used too few times to repay a packed copy.
    private const int Skinny = 64;

    // The numbers in a strip of B, which stays in the first-level cache, and in a block of A, which stays in the second.
    private const int StripSize = 3072;
    private const int BlockSize = 18432;

    // Rows that can be read side by side without overwhelming the prefetchers and the address cache.
    private const int MostStreams = 32;

    // Columns of packed B in one block, in whole strips: as many as the second-level cache holds beside A.
    private const int MostColumns = 42 * Slack;

    public readonly int Lanes, Rows, Columns, Depth, Terms;
    public readonly bool PacksA, PacksB;
    public readonly Streamed Streams;

    /// <summary>The part of the prefetching that falls to one tile or strip.</summary>
    public readonly int Share;

    [MethodImpl(Simd.Hot)]
    public Blocking(in Product p, int lanes)
    {
        int height = Strip.Height(lanes), deepest = lanes == 8 ? StripSize / 16 : StripSize / 12;
        bool tall = p.Rows > Skinny, wide = p.Columns > Skinny;

        // Rows a multiple of 1 KB apart fall on the same few cache sets.
        bool collides = p.BRow % 128 == 0 && p.Rows > height && p.Depth > 8;
        Lanes = lanes;
        PacksB = p.BColumn != 1 || p.Terms > 1 || collides || (tall && (wide || p.Rows > 4 * Skinny));
        PacksA = p.AColumn > Skinny && wide && p.Terms == 1 && p.Depth > MostStreams;
        Streams = !tall && wide && p.BColumn == 1 ? Streamed.B
            : p.AColumn == 1 ? Streamed.RowsOfA
            : p.AColumn > Skinny && !PacksA ? Streamed.ColumnsOfA
            : Streamed.Neither;

        // Memory is fastest when it is read straight through, which matters more to a skinny product than where B is cached.
        Depth = Streams == Streamed.RowsOfA && tall && !wide && p.Depth * (long)p.Columns <= 2 * BlockSize ? p.Depth
            : Even(p.Depth, Streams is Streamed.B or Streamed.ColumnsOfA ? MostStreams : deepest + (deepest / 4));
        Terms = p.Terms > 1 ? Math.Clamp(deepest / p.Depth, 1, p.Terms) : 1;

        // A shallow product is bound by its stores, which go best along a few rows at a time.
        int depth = Depth * Terms;
        Rows = Streams == Streamed.B ? Skinny
            : p.Depth * (long)p.Terms <= Skinny && wide ? (depth <= 12 ? 8 : 16)
            : Math.Max((wide ? BlockSize : BlockSize / 2) / Math.Max(depth, 32), 8) & ~7;
        Columns = Math.Min(p.Columns, depth <= Skinny ? MostColumns / 2 : MostColumns);

        if (Streams == Streamed.B)
        {
            Share = Math.Min(8, Ceiling(3 * lanes, Ceiling(p.Rows, height)));
        }
        else
        {
            Share = p.ARow == Depth && p.Columns < 3 * lanes * height ? Ceiling(height, Ceiling(p.Columns, 3 * lanes)) : 1;
        }
    }

    /// <summary>The numbers that packed B takes at the start of the buffer. Packed A follows.</summary>
    public int PackedB => PacksB ? ((Columns + Slack + 15) & ~7) * Depth * Terms : 0;

    public int BufferSize => PackedB + (PacksA ? Rows * Depth : 0);

    /// <summary>The size of equal blocks of at most <paramref name="limit"/>.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Even(int length, int limit) => length <= limit ? length : Ceiling(length, Ceiling(length, limit));

    [MethodImpl(Simd.Inline)]
    private static int Ceiling(int a, int b) => ((a - 1) / b) + 1;
}
