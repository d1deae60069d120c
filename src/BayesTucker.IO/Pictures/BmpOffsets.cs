namespace BayesTucker.IO.Pictures;

/// <summary>Where a BMP file keeps each field, from its first byte. OS/2's first header has only narrow ones.</summary>
internal static class BmpOffsets
{
    public const int FileLength = 2, PixelStart = 10, HeaderLength = 14;

    public const int Columns = 18, Rows = 22, Planes = 26, Bits = 28, Compression = 30, PixelLength = 34;

    public const int ResolutionAcross = 38, ResolutionDown = 42, Colours = 46, Masks = 54, AlphaMask = 66, ColourSpace = 70;

    public const int NarrowRows = 20, NarrowBits = 24;
}
