using BitMiracle.LibTiff.Classic;

namespace BayesTucker.IO.Pictures;

/// <summary>The fields that others have added to TIFF, which LibTiff does not name.</summary>
internal static class TiffTags
{
    /// <summary>GeoTIFF's.</summary>
    public const TiffTag PixelScale = (TiffTag)33550, TiePoints = (TiffTag)33922, Transformation = (TiffTag)34264;

    /// <inheritdoc cref="PixelScale"/>
    public const TiffTag Keys = (TiffTag)34735, KeyNumbers = (TiffTag)34736, KeyText = (TiffTag)34737, Camera = (TiffTag)50844;

    /// <summary>GDAL's.</summary>
    public const TiffTag Metadata = (TiffTag)42112, NoData = (TiffTag)42113;

    /// <summary>MetaMorph's list of times, which has an item for each plane of its stack.</summary>
    public const TiffTag MetaMorphPlanes = (TiffTag)33629;
}
