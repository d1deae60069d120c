namespace BayesTucker.IO.Pictures;

/// <summary>PNG stores each byte of a row as its difference from a guess, which one of five filters makes.</summary>
internal static class PngFilters
{
    public const int Count = 5;

    private const int None = 0, Left = 1, Above = 2, Average = 3;

    /// <summary>Turns a row's differences into its bytes, in place.</summary>
    public static void Undo(int filter, Span<byte> row, ReadOnlySpan<byte> above, int pixelBytes)
    {
        if (filter >= Count)
        {
            throw Picture.Damaged($"a row names filter {filter}, which PNG does not have");
        }

        for (int i = 0; i < row.Length; i++)
        {
            row[i] += Guess(filter, row, above, i, pixelBytes);
        }
    }

    /// <summary>Writes a row's differences, and returns the sum of their sizes. The smallest tends to compress best.</summary>
    public static long Apply(int filter, ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, int pixelBytes, Span<byte> differences)
    {
        long sum = 0;
        for (int i = 0; i < row.Length; i++)
        {
            differences[i] = (byte)(row[i] - Guess(filter, row, above, i, pixelBytes));
            sum += Math.Abs((int)(sbyte)differences[i]);
        }

        return sum;
    }

    private static byte Guess(int filter, ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, int i, int pixelBytes)
    {
        byte left = i < pixelBytes ? default : row[i - pixelBytes];
        return filter switch
        {
            None => 0,
            Left => left,
            Above => above[i],
            Average => (byte)((left + above[i]) / 2),
            _ => Paeth(left, above[i], i < pixelBytes ? default : above[i - pixelBytes]),
        };
    }

    /// <summary>The neighbour nearest to the plane through all three. Ties go to the earlier argument.</summary>
    private static byte Paeth(byte left, byte above, byte corner)
    {
        int plane = left + above - corner;
        int toLeft = Math.Abs(plane - left), toAbove = Math.Abs(plane - above), toCorner = Math.Abs(plane - corner);
        return toLeft <= toAbove && toLeft <= toCorner ? left : toAbove <= toCorner ? above : corner;
    }
}
