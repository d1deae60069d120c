using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Metadata;

/// <summary>What a TIFF file says around its pixels, kept so that a result can be written as the file came.</summary>
/// <param name="Frame">The sizes of one page's modes, which are the tensor's last: rows, columns and any channels.</param>
/// <param name="Kind">The family of the stored numbers.</param>
/// <param name="Bytes">The bytes that hold one of them.</param>
/// <param name="Colours">What the channels show.</param>
/// <param name="Bands">One for each channel, or none if the file says nothing of any.</param>
/// <param name="Resolution">The pixels per unit across and down, as two fractions, and the unit's code; or nothing.</param>
/// <param name="HasAlpha">Whether the last channel is a picture's opacity.</param>
/// <param name="HasPages">Whether the file was a stack of pages.</param>
/// <param name="NoData">The stored number that stands for a gap.</param>
/// <param name="Place">Where the pixels lie on the Earth.</param>
/// <param name="Stack">How ImageJ orders the pages.</param>
internal sealed record RasterLayout(
    int[] Frame, NumberKind Kind, int Bytes, ColourModel Colours, Band[] Bands, uint[] Resolution, bool HasAlpha = false,
    bool HasPages = false, double? NoData = null, MapPlace? Place = null, Hyperstack? Stack = null)
{
    internal ElementType Type => new(Kind, Bytes);

    internal int Channels => Frame is [_, _, var channels] ? channels : 1;

    /// <summary>Whether it is for a geographic information system, and not for a viewer of pictures.</summary>
    internal bool IsMap => Place is not null || NoData is not null || Array.Exists(Bands, band => band.IsScaled);

    /// <summary>Whether a tensor is made of such pages.</summary>
    public bool Fits(int[] shape) => shape.AsSpan().EndsWith(Frame);

    /// <summary>Whether a layout that comes from a saved model could have come from a file.</summary>
    public bool IsValid() =>
        Frame is [> 0, > 0] or [> 0, > 0, > 0 and <= ushort.MaxValue] && Enum.IsDefined(Kind) && Bytes is 1 or 2 or 4 or 8
        && Enum.IsDefined(Colours) && Resolution.Length is 0 or 5 && (Bands is [] || Bands.Length == Channels)
        && Array.TrueForAll(Bands, band => band is not null)
        && Stack is null or { Frames: > 0, Slices: > 0, Channels: > 0 } && Stack?.Calibration.Contains(null) != true;

    /// <summary>The layout of a tensor that has only some slices of a mode, or null if it is not made of such pages.</summary>
    public RasterLayout? Take(int[] shape, int mode, int[] kept)
    {
        int axis = mode - (shape.Length - Frame.Length);
        bool isRun = kept.Index().All(index => index.Item == kept[0] + index.Index);
        var cut = this with { Frame = [.. Frame.Select((size, n) => n == axis ? kept.Length : size)] };
        return axis switch
        {
            _ when !Fits(shape) => null,
            < 0 => isRun || Stack is null ? cut : cut with { Stack = Stack with { Calibration = [] } },
            < 2 when !isRun => cut with { Place = null, Resolution = [] },
            < 2 => cut with { Place = axis == 0 ? Place?.From(kept[0], 0) : Place?.From(0, kept[0]) },
            _ => cut with
            {
                Bands = Slices.Take(Bands, Channels, 1, kept),
                Colours = Colours == ColourModel.Rgb && kept is [0, 1, 2, ..] ? Colours : ColourModel.Grey,
                HasAlpha = HasAlpha && kept[^1] == Channels - 1,
            },
        };
    }
}

/// <summary>What a picture's first channels show, by the codes of TIFF. Any further ones are plain measurements.</summary>
internal enum ColourModel
{
    Grey = 1,
    Rgb = 2,
    Cmyk = 5,
}

/// <summary>One channel of a map.</summary>
/// <param name="Name">What it measures, or nothing.</param>
/// <param name="Unit">The unit of its values, or nothing.</param>
/// <param name="Colour">The colour in which GDAL shows it, or nothing.</param>
/// <param name="Scale">Multiplies each stored number.</param>
/// <param name="Offset">Is added after that.</param>
internal sealed record Band(string Name = "", string Unit = "", string Colour = "", double Scale = 1, double Offset = 0)
{
    internal bool IsScaled => (Scale, Offset) is not (1, 0);

    public double ValueOf(double stored) => (stored * Scale) + Offset;
}

/// <summary>ImageJ's pages are frames × slices × channels, with the last running fastest.</summary>
/// <param name="Frames">The number of times.</param>
/// <param name="Slices">The number of depths.</param>
/// <param name="Channels">The number of channels, each of which has its own page.</param>
/// <param name="Calibration">Lines such as <c>spacing=0.5</c>, which give the steps and their units.</param>
internal sealed record Hyperstack(int Frames, int Slices, int Channels, string[] Calibration)
{
    internal int[] Sizes => [Frames, Slices, Channels];
}
