using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of the fitted data. <see cref="TensorData"/> documents each part.</summary>
internal sealed record DataEntry(
    int[] Shape, AxisEntry[] Modes, string? ValueName, int? IndexBase, TensorFormat Format, string? Variable,
    GeometryEntry? Geometry)
{
    public static DataEntry Of(TensorData data) => new(
        data.Sizes,
        [.. data.Modes.Select(mode => new AxisEntry(mode.Name, mode.Labels?.ToArray()))],
        data.Annotations.ValueName,
        data.Annotations.IndexBase,
        data.Format,
        data.Variable,
        data.Geometry is { } geometry ? GeometryEntry.Of(geometry) : null);

    public TensorData ToData()
    {
        Manifest.Require(Shape.Length is >= 2 and <= Limits.Modes && Shape.All(size => size > 0), "shape");
        Manifest.Require(Modes.Length == Shape.Length && Modes.Zip(Shape).All(pair => pair.First?.Fits(pair.Second) == true),
            "list of labels");
        Manifest.Require(IndexBase is null or 0 or 1 && Enum.IsDefined(Format), "description of the data");
        return SavedModel.Describe(Shape, new Annotations
        {
            Modes = [.. Modes.Select(mode => new ModeInfo(mode.Name, mode.Labels))],
            ValueName = ValueName,
            IndexBase = IndexBase,
            Format = Format,
            Variable = Variable,
            Geometry = Geometry?.ToGeometry(),
        });
    }
}

/// <summary>A <see cref="ModeInfo"/> in the manifest.</summary>
internal sealed record AxisEntry(string Name, string[]? Labels)
{
    public bool Fits(int size) => Labels is null || (Labels.Length == size && Labels.All(label => label is not null));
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
