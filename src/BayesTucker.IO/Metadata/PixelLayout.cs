namespace BayesTucker.IO.Metadata;

/// <summary>How a picture stores its pixels.</summary>
/// <param name="Channels">The numbers in a pixel: 1 for grey and 3 for colour, and one more for opacity.</param>
/// <param name="Bits">8 or 16 if each is a whole number of that many bits, and otherwise 0.</param>
/// <param name="HasClearGaps">Whether a transparent colour marks the picture's gaps.</param>
internal sealed record PixelLayout(int Channels, int Bits, bool HasClearGaps = false)
{
    /// <summary>The brightest level.</summary>
    internal int Top => (1 << Bits) - 1;

    /// <summary>The fewest bits that hold every value as it is, or 0 if 16 do not.</summary>
    public static int ExactBits(ReadOnlySpan<double> values, bool hasGaps)
    {
        double most = 0;
        foreach (double value in values)
        {
            bool fits = double.IsNaN(value) ? hasGaps : double.IsInteger(value) && value >= 0;
            most = fits ? double.MaxNumber(most, value) : double.PositiveInfinity;
        }

        return most <= byte.MaxValue ? 8 : most <= ushort.MaxValue ? 16 : 0;
    }

    /// <summary>The nearest level. A gap is black.</summary>
    public int Level(double value) => double.IsNaN(value) ? 0 : (int)Math.Round(Math.Clamp(value, 0, Top));

    /// <summary>The shape of some pages: page × row × column × channel, without a single page or a single channel.</summary>
    public long[] Shape(long pages, long rows, long columns) =>
        [.. pages > 1 ? [pages] : Array.Empty<long>(), rows, columns, .. Channels > 1 ? [Channels] : Array.Empty<long>()];
}
