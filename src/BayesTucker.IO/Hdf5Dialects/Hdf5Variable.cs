using BayesTucker.IO.Binary;
using BayesTucker.IO.Hdf5;
using BayesTucker.IO.Metadata;
using BayesTucker.IO.NetCdf;
using PureHDF;
using PureHDF.VOL.Native;

namespace BayesTucker.IO.Hdf5Dialects;

/// <summary>An HDF5 data set seen as a netCDF variable, whose dimensions are the dimension scales attached to it.</summary>
/// <param name="file">The open file.</param>
/// <param name="groups">The group that holds it, then those above that.</param>
/// <param name="dataSet">The data set.</param>
internal sealed class Hdf5Variable(Hdf5Reader file, NativeGroup[] groups, NativeDataset dataSet) : NetCdfVariable
{
    /// <summary>
    /// What netCDF-4 puts before the name of a variable that shares it with a dimension that it does not label.
    /// </summary>
    private const string Homonym = "_nc4_non_coord_";

    private const string DimensionList = "DIMENSION_LIST";

    /// <summary>The attributes with which HDF5 and netCDF-4 keep their own books.</summary>
    private static readonly string[] Private =
        ["CLASS", "NAME", DimensionList, "REFERENCE_LIST", "_Netcdf4Dimid", "_Netcdf4Coordinates",
            "_NCProperties", "_nc3_strict"];

    public override VariableHeader Header => field ??= Hdf5Reader.Guard(() =>
        new VariableHeader(dataSet.Name.Replace(Homonym, "", StringComparison.Ordinal), Dimensions(), AttributesOf(dataSet)));

    public override ElementType? Type => Hdf5Numbers.TypeOf(dataSet.Type);

    /// <summary>
    /// No measurement equals the default fill of floats, so that is a gap whichever program wrote the file. Every byte is a
    /// likely value, so a byte variable has a default fill only if it was filled in advance.
    /// </summary>
    protected override bool HasDefaultFill => Type?.Kind == NumberKind.Float
        || (file.IsNetCdf && (dataSet.Type.Size > 1 || dataSet.FillValue.Value is not null));

    /// <summary>Whether an object bears the marks of the netCDF library.</summary>
    public static bool IsMarked(IH5Object item) =>
        item.AttributeExists("_NCProperties") || item.AttributeExists("_Netcdf4Dimid") || IsBareDimension(item);

    /// <summary>Whether a data set only stands for a dimension that has no coordinates.</summary>
    public static bool IsBareDimension(IH5Object item) =>
        Hdf5Numbers.Text(item, "NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) == true;

    public static bool IsScale(IH5Object item) => Hdf5Numbers.Text(item, "CLASS") == "DIMENSION_SCALE";

    protected override double[] ReadNumbers() => file.Storage.ReadNumbers(dataSet, Header.Shape());

    protected override Coordinate? ReadStored() => Hdf5Reader.Guard(() =>
    {
        long[] shape = Header.Shape();
        if (!shape.SequenceEqual(Hdf5Numbers.ShapeOf(dataSet)))
        {
            return null;
        }

        file.Storage.Check(dataSet, shape);
        return (Type, dataSet.Type) switch
        {
            ({ } type, _) => new Coordinate(Header, NetCdfValues.Of(type, file.Storage.ReadBytes(dataSet))),
            (_, { Class: H5DataTypeClass.String, Size: 1 }) => new(Header, new(NetCdfType.Char, file.Storage.ReadBytes(dataSet))),
            (_, var text) when Hdf5Numbers.IsText(text) =>
                CoordinateLabels.Text(Header, Array.ConvertAll(dataSet.Read<string?[]>(), label => label ?? "")),
            _ => null,
        };
    });

    protected override NetCdfAttribute[] ReadFileAttributes() => Hdf5Reader.Guard(() => AttributesOf(groups[^1]));

    protected override NetCdfVariable? Find(string name) => Hdf5Reader.Guard(() => groups
        .Select((group, up) => file.Child(group, name) is NativeDataset found && !IsBareDimension(found)
            ? new Hdf5Variable(file, groups[up..], found)
            : null)
        .FirstOrDefault(found => found is not null));

    private static NetCdfAttribute[] AttributesOf(IH5Object owner) =>
    [
        .. from attribute in owner.Attributes()
           where !Private.Contains(attribute.Name)
           let values = Hdf5Numbers.ValuesOf(attribute)
           where values is not null
           select new NetCdfAttribute(attribute.Name, values),
    ];

    /// <summary>
    /// The scale of each mode. A data set that was copied from another file may point to scales that are not there.
    /// </summary>
    private NativeDataset?[] Scales()
    {
        try
        {
            return !dataSet.AttributeExists(DimensionList) ? [] : Hdf5Reader.Guard(() => Array.ConvertAll(
                dataSet.Attribute(DimensionList).Read<NativeObjectReference1[]?[]>(),
                attached => attached is [var first, ..] ? file.Resolve(first) as NativeDataset : null));
        }
        catch (TensorFormatException)
        {
            return [];
        }
    }

    /// <summary>In netCDF-4 a variable may stop short of an unlimited dimension's end. The rest of it is missing.</summary>
    private Dimension[] Dimensions()
    {
        long[] shape = Hdf5Numbers.ShapeOf(dataSet);
        Limits.CheckModes(shape.Length);
        var scales = Scales();
        return [.. shape.Select((size, n) =>
        {
            var scale = scales.ElementAtOrDefault(n) ?? (n == 0 && IsScale(dataSet) ? dataSet : null);
            bool isUnlimited = file.IsNetCdf && dataSet.Space.MaxDimensions.ElementAtOrDefault(n) == ulong.MaxValue
                && dataSet.Layout.Class == H5DataLayoutClass.Chunked;
            long length = isUnlimited && scale is not null ? Hdf5Numbers.ShapeOf(scale).FirstOrDefault() : 0;
            string unnamed = IsScale(dataSet) ? $"{dataSet.Name}_{n}" : ModeInfo.DefaultName(n);
            return new Dimension(scale?.Name ?? unnamed, Math.Max(size, length), isUnlimited);
        })];
    }
}
