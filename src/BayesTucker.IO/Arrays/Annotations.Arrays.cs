using BayesTucker.IO.NetCdf;
using BayesTucker.IO.Pictures;

namespace BayesTucker.IO.Arrays;

internal sealed partial record Annotations
{
    public Region? Domain { get; init; }

    /// <summary>The coordinates and attributes of a netCDF variable.</summary>
    public Grid? Grid { get; init; }

    /// <summary>How a picture stored its pixels.</summary>
    public PixelLayout? Pixels { get; init; }
}
