using System.Collections;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of the fitted data. <see cref="TensorData"/> documents each part.</summary>
internal sealed record DataEntry(
    int[] Shape, AxisEntry[] Modes, string? ValueName, int? IndexBase, TensorFormat Format, string? Variable,
    GeometryEntry? Geometry, TableLayout? Table = null, Grid? Grid = null, DomainEntry? Domain = null, PixelLayout? Pixels = null,
    RasterLayout? Raster = null)
{
    public ReadingEntry? Reading { get; init; }

    public static DataEntry Of(TensorData data) => new(
        data.Sizes,
        [.. data.Modes.Select(mode => new AxisEntry(mode.Name, mode.Labels?.ToArray()))],
        data.Annotations.ValueName,
        data.Annotations.IndexBase,
        data.Format,
        data.Variable,
        data.Geometry is { } geometry ? GeometryEntry.Of(geometry) : null,
        data.Annotations.Table,
        data.Annotations.Grid,
        data.Annotations.Domain is { } domain ? DomainEntry.Of(domain) : null,
        data.Annotations.Pixels,
        data.Annotations.Raster)
    {
        Reading = ReadingEntry.Of(data),
    };

    public TensorData ToData()
    {
        Manifest.Require(Shape.Length is >= 2 and <= Limits.Modes && Shape.All(size => size > 0), "shape");
        Manifest.Require(Modes.Length == Shape.Length && Modes.Zip(Shape).All(pair => pair.First?.Fits(pair.Second) == true),
            "list of labels");
        Manifest.Require(IndexBase is null or 0 or 1 && Enum.IsDefined(Format), "description of the data");
        Manifest.Require(Table?.Fits(Shape.Length) != false && Grid?.IsValid() != false, "description of the file");
        Manifest.Require(
            Pixels is null or { Channels: >= 1, Bits: 0 or 8 or 16 } && Raster?.IsValid() != false, "description of the pixels");
        return SavedModel.Describe(Shape, new Annotations
        {
            Modes = [.. Modes.Select(mode => new ModeInfo(mode.Name, mode.Labels))],
            ValueName = ValueName,
            IndexBase = IndexBase,
            Format = Format,
            Variable = Variable,
            Geometry = Geometry?.ToGeometry(),
            Table = Table,
            Grid = Grid,
            Domain = Domain?.ToRegion(Shape),
            Pixels = Pixels,
            Raster = Raster,
            Reading = Reading?.ToReading(),
        });
    }
}

/// <summary>A <see cref="ModeInfo"/> in the manifest.</summary>
internal sealed record AxisEntry(string Name, string[]? Labels)
{
    public bool Fits(int size) => Labels is null || (Labels.Length == size && Labels.All(label => label is not null));
}

/// <summary>A <see cref="Region"/> in the manifest, with a bit for each entry of its extent.</summary>
internal sealed record DomainEntry(int[] Extent, byte[] Inside)
{
    public static DomainEntry Of(Region region)
    {
        byte[] bits = new byte[(region.Inside.Length + 7) / 8];
        new BitArray(region.Inside).CopyTo(bits, 0);
        return new DomainEntry(region.Extent, bits);
    }

    public Region ToRegion(int[] shape)
    {
        Manifest.Require(
            Extent.Length == shape.Length && Extent.Zip(shape).All(size => size.First == 1 || size.First == size.Second)
                && Inside.Length == Math.Ceiling(Shapes.Cells(Extent) / 8),
            "domain");
        return new Region(shape, Extent, [.. new BitArray(Inside).Cast<bool>().Take(Shapes.Length(Extent))]);
    }
}

/// <summary>A <see cref="NiftiGeometry"/> in the manifest.</summary>
internal sealed record GeometryEntry(
    int Version, int Order, double[] PixDim, int QformCode, double[] Quaternion, int SformCode, double[] Sform,
    int Units, int DimInfo, int SliceCode, long SliceStart, long SliceEnd, double SliceDuration, double TimeOffset)
{
    public static GeometryEntry Of(NiftiGeometry g) => new(
        g.Version, g.Order, g.PixDim, g.QformCode, g.Quaternion, g.SformCode, g.Sform,
        g.Units, g.DimInfo, g.SliceCode, g.SliceStart, g.SliceEnd, g.SliceDuration, g.TimeOffset);

    public NiftiGeometry ToGeometry()
    {
        Manifest.Require(
            this is { Version: 1 or 2, Order: >= 1 and <= 7, PixDim.Length: 8, Quaternion.Length: 6, Sform.Length: 12 },
            "geometry");
        return new NiftiGeometry
        {
            Version = Version,
            Order = Order,
            PixDim = PixDim,
            QformCode = QformCode,
            Quaternion = Quaternion,
            SformCode = SformCode,
            Sform = Sform,
            Units = Units,
            DimInfo = DimInfo,
            SliceCode = SliceCode,
            SliceStart = SliceStart,
            SliceEnd = SliceEnd,
            SliceDuration = SliceDuration,
            TimeOffset = TimeOffset,
        };
    }
}
