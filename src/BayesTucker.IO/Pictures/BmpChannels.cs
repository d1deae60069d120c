using System.Numerics;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Pictures;

/// <summary>Picks red, green, blue and perhaps opacity out of a BMP pixel of 16, 24 or 32 bits, as levels of 8 bits.</summary>
/// <param name="masks">The bits of each channel.</param>
/// <param name="bits">The bits of a pixel.</param>
internal sealed class BmpChannels(uint[] masks, int bits)
{
    private const int Alpha = 3;

    private readonly bool _hasWideChannel = Array.Exists(masks, mask => BitOperations.PopCount(mask) > (bits == 16 ? 6 : 8));

    public int Count => masks.Length;

    /// <summary>The channels of a file that gives no masks.</summary>
    public static BmpChannels Usual(int bits) => new(bits == 16 ? [0x7C00, 0x03E0, 0x001F] : [0xFF0000, 0xFF00, 0xFF], bits);

    public static BmpChannels Read(Fields header, int bits)
    {
        uint[] masks = [.. Enumerable.Range(0, 4).Select(k => (uint)header.Integer(BmpOffsets.Masks + (4 * k), 4))];
        return new(masks[Alpha] == 0 ? masks[..Alpha] : masks, bits);
    }

    /// <summary>Writes the channels of the pixel that starts <paramref name="stored"/> at the start of the other span.</summary>
    public void Paint(ReadOnlySpan<byte> stored, Span<double> pixel)
    {
        uint packed = 0;
        for (int i = 0; i < bits / 8; i++)
        {
            packed |= (uint)stored[i] << (8 * i);
        }

        for (int channel = 0; channel < masks.Length; channel++)
        {
            pixel[channel] = Level(packed, channel);
        }
    }

    /// <summary>
    /// In a pixel of 16 bits, channels of 5 and 6 bits are stretched by repeating their top bits. Other narrow channels do not
    /// reach 255, and such a pixel is opaque. A viewer would differ there, but a file must read the same in every release.
    /// </summary>
    private double Level(uint packed, int channel)
    {
        uint mask = masks[channel], value = (packed & mask) >> BitOperations.TrailingZeroCount(mask);
        return bits switch
        {
            16 when channel == Alpha => byte.MaxValue,
            _ when mask == 0 => 0,
            _ when _hasWideChannel => Math.Round(byte.MaxValue * (double)(packed & mask) / mask),
            16 when BitOperations.PopCount(mask) == 5 => (byte)((value << 3) | (value >> 2)),
            16 => (byte)((value << 2) | (value >> 4)),
            _ => (byte)value,
        };
    }
}
