using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.Pictures;

/// <summary>How the values of a TIFF file that is being written are stored.</summary>
/// <param name="Type">The type of the stored numbers.</param>
/// <param name="NoData">The number that stands for a gap. Without one, a gap is NaN.</param>
/// <param name="Scaling">The scale and offset of each channel, or nothing if the numbers are the values.</param>
internal sealed record TiffSamples(ElementType Type, double? NoData, Band[] Scaling)
{
    private static readonly ElementType Single = new(NumberKind.Float, 4), Byte = new(NumberKind.Unsigned, 1);

    private readonly double _least = Type.Kind == NumberKind.Signed ? -Math.ScaleB(1, (8 * Type.Size) - 1) : 0;
    private readonly double _most = Math.ScaleB(1, (8 * Type.Size) - (Type.Kind == NumberKind.Signed ? 1 : 0)) - 1;

    /// <summary>
    /// Whole numbers where they hold the values exactly. Several channels also keep the depth that they were read with, so that
    /// a viewer shows their colours, unless rounding would distort them. All else is floating point.
    /// </summary>
    public static TiffSamples Choose(double[] values, int channels, Annotations about, RasterLayout? raster)
    {
        var map = raster is { IsMap: true } ? raster : null;
        if (map is not null && about.Statistic is Statistic.Flag && new TiffSamples(Byte, byte.MaxValue, []) is var codes
            && codes.Holds(values))
        {
            return codes;
        }

        if (about.Statistic is null && map is { Kind: not NumberKind.Float }
            && new TiffSamples(map.Type, map.NoData, map.Bands.Any(band => band.IsScaled) ? map.Bands : []) is var same
            && same.Holds(values))
        {
            return same;
        }

        if (about is { Statistic: null, Pixels: { Bits: > 0 } pixels } && channels > 1
            && new TiffSamples(new(NumberKind.Unsigned, pixels.Bits / 8), map?.NoData, []) is var levels
            && (levels.HasLevelForGaps || !values.Contains(double.NaN))
            && Picture.IsFaithful(values, map is null ? Math.Round : levels.Level))
        {
            return levels;
        }

        return map is null && PixelLayout.ExactBits(values, hasGaps: false) is > 0 and int bits
            ? new(new(NumberKind.Unsigned, bits / 8), null, [])
            : Floating(values, map);
    }

    private bool HasLevelForGaps => NoData is { } gap && double.IsInteger(gap) && gap >= _least && gap <= _most;

    /// <summary>Stores whole pixels, in this machine's byte order.</summary>
    public void Encode(ReadOnlySpan<double> values, Span<double> scratch, Span<byte> bytes)
    {
        var stored = scratch[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            stored[i] = double.IsNaN(values[i]) ? NoData ?? double.NaN
                : Type.Kind == NumberKind.Float ? values[i]
                : Level(Unscaled(values[i], i));
        }

        switch (Type.Kind, Type.Size)
        {
            case (NumberKind.Float, 4): Narrow<float>(stored, bytes); break;
            case (NumberKind.Float, _): Narrow<double>(stored, bytes); break;
            case (NumberKind.Signed, 1): Narrow<sbyte>(stored, bytes); break;
            case (NumberKind.Signed, 2): Narrow<short>(stored, bytes); break;
            case (NumberKind.Signed, 4): Narrow<int>(stored, bytes); break;
            case (NumberKind.Signed, _): Narrow<long>(stored, bytes); break;
            case (_, 1): Narrow<byte>(stored, bytes); break;
            case (_, 2): Narrow<ushort>(stored, bytes); break;
            case (_, 4): Narrow<uint>(stored, bytes); break;
            default: Narrow<ulong>(stored, bytes); break;
        }
    }

    /// <summary>Single precision is the most that viewers read. A map gets double if its own numbers were finer.</summary>
    private static TiffSamples Floating(double[] values, RasterLayout? map)
    {
        double most = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        double spacing = float.BitIncrement((float)most) - (float)most;
        bool wasFiner = map is not null && (map.Bytes > (map.Kind == NumberKind.Float ? 4 : 2)
            || (map.Kind != NumberKind.Float && map.Bands.Any(band => band.IsScaled && Math.Abs(band.Scale) < 4 * spacing)));
        var type = !wasFiner && (most == 0 || float.IsNormal((float)most)) ? Single : ElementType.Float64;
        double Stored(double value) => type == Single ? (float)value : value;
        if (map?.NoData is not { } gap)
        {
            return new(type, map is not null && values.Contains(double.NaN) ? double.NaN : null, []);
        }

        // A value that equals the no-data value, as an error bar of 0 may, must not become a gap.
        var marker = new NoData(gap, type);
        bool isFree = double.IsFinite(Stored(gap)) == double.IsFinite(gap) && !values.Any(value => marker.Matches(Stored(value)));
        return new(type, isFree ? Stored(gap) : double.NaN, []);
    }

    private static void Narrow<T>(ReadOnlySpan<double> stored, Span<byte> bytes)
        where T : struct, INumberBase<T> => TensorPrimitives.ConvertSaturating(stored, MemoryMarshal.Cast<byte, T>(bytes));

    /// <summary>Whether every value, and every gap, would be read back as it is.</summary>
    private bool Holds(double[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            double level = Level(Unscaled(values[i], i));
            double back = Scaling is [] ? level : Scaling[i % Scaling.Length].ValueOf(level);
            if (double.IsNaN(values[i]) ? !HasLevelForGaps : back != values[i])
            {
                return false;
            }
        }

        return true;
    }

    private double Unscaled(double value, int position) =>
        Scaling is [_, ..] && Scaling[position % Scaling.Length] is var band ? (value - band.Offset) / band.Scale : value;

    /// <summary>The nearest whole number of the type that does not stand for a gap.</summary>
    private double Level(double number)
    {
        double level = Math.Round(Math.Clamp(number, _least, _most));
        return level != NoData ? level : level == _most || (number < level && level > _least) ? level - 1 : level + 1;
    }
}
