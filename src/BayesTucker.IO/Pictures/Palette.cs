using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>
/// The colours that a picture's pixels point to. Greys give a grey picture, and one bit of black or white gives 0 and 1.
/// </summary>
internal sealed class Palette
{
    public const int MostColours = 256;

    private readonly byte[][] _levels;

    /// <param name="colours">The red, green and blue of each.</param>
    /// <param name="bits">The bits of a pixel.</param>
    public Palette(byte[][] colours, int bits)
    {
        bool isGrey = Array.TrueForAll(colours, colour => colour[0] == colour[1] && colour[1] == colour[2]);
        bool isBilevel = isGrey && bits == 1 && Array.TrueForAll(colours, colour => colour[0] is 0 or byte.MaxValue);
        Pixels = new PixelLayout(isGrey ? 1 : 3, 8);
        _levels = isBilevel
            ? [.. colours.Select(colour => new[] { (byte)(colour[0] / byte.MaxValue) })]
            : [.. colours.Select(colour => colour[..Pixels.Channels])];
    }

    public PixelLayout Pixels { get; }

    public int Count => _levels.Length;

    /// <summary>Writes a colour's channels at the start of <paramref name="pixel"/>.</summary>
    public void Paint(int index, Span<double> pixel)
    {
        byte[] levels = index < Count
            ? _levels[index]
            : throw Picture.Damaged($"a pixel has colour number {index}, but its palette has {Count} colours");
        for (int channel = 0; channel < levels.Length; channel++)
        {
            pixel[channel] = levels[channel];
        }
    }
}
