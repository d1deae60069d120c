using System.Globalization;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>Turns a dimension's coordinates into the labels of a mode, and labels into coordinates.</summary>
internal static class CoordinateLabels
{
    private static CultureInfo Invariant => CultureInfo.InvariantCulture;

    /// <summary>The labels of a dimension; null unless a variable has its name, or identifies its stations.</summary>
    public static string[]? Of(Grid grid, Dimension dimension) => grid.Coordinates
        .Where(coordinate => coordinate.Header.Name == dimension.Name || coordinate.Header.Find("cf_role") is not null)
        .Where(coordinate => coordinate.Header.Dimensions.FirstOrDefault() == dimension)
        .Select(Of)
        .FirstOrDefault(labels => labels is not null);

    /// <summary>A variable that reads back as the same labels: numbers or times if they can be, and otherwise text.</summary>
    public static Coordinate From(Dimension dimension, IReadOnlyList<string> labels)
    {
        double[] numbers = [.. labels.Select(label => double.TryParse(label, Invariant, out double value) ? value : double.NaN)];
        Coordinate?[] numeric =
            [new(new(dimension.Name, [dimension], []), NetCdfValues.Of(numbers)), CfTime.From(dimension, labels)];
        return Array.Find(numeric, coordinate => coordinate is not null && Of(coordinate)?.SequenceEqual(labels) == true)
            ?? Text(new(dimension.Name, [dimension], []), labels);
    }

    /// <summary>Strings as a classic file holds them: characters, with one more dimension.</summary>
    public static Coordinate Text(VariableHeader header, IReadOnlyList<string> strings)
    {
        const string Encoding = "_Encoding";
        var (values, width) = NetCdfValues.Of(strings);
        var kept = header.Attributes.Where(attribute => attribute.Name is not (Encoding or Packing.FillValue));
        Dimension[] dimensions = [.. header.Dimensions, new($"{header.Name}_strlen", width)];

        // With this attribute Python joins the characters into strings, but netCDF4 cuts any that are not ASCII in the wrong
        // places.
        NetCdfAttribute[] joined = System.Text.Ascii.IsValid(values.Bytes) ? [NetCdfAttribute.Of(Encoding, "utf-8")] : [];
        return new(new(header.Name, dimensions, [.. kept, .. joined]), values);
    }

    /// <summary>The numbers that a coordinate stands for, and whether they have single precision.</summary>
    public static (double[] Values, bool IsSingle) Unpacked(Coordinate coordinate)
    {
        double[] values = coordinate.Values.Numbers();
        var type = NetCdfValues.ElementOf(coordinate.Values.Type);
        var packing = new Packing(coordinate.Header, type, hasDefaultFill: type.Size > 2);
        packing.Unpack(values);
        return (values, packing.IsSingle);
    }

    private static string[]? Of(Coordinate coordinate) => (coordinate.Values.Type, coordinate.Header.Dimensions) switch
    {
        (NetCdfType.Char, [_, { Size: > 0 } width]) =>
            [.. coordinate.Values.Bytes.Chunk((int)width.Size).Select(row => HeaderText.Decode(row))],
        (not NetCdfType.Char, [_]) => OfNumbers(coordinate),
        _ => null,
    };

    /// <summary>Coordinates with gaps or repeats do not tell the indices apart, so they give no labels.</summary>
    private static string[]? OfNumbers(Coordinate coordinate)
    {
        var (values, isSingle) = Unpacked(coordinate);
        if (!Array.TrueForAll(values, double.IsFinite) || values.Distinct().Count() < values.Length)
        {
            return null;
        }

        return CfTime.Labels(coordinate.Header, values)
            ?? Array.ConvertAll(values, value => isSingle ? ((float)value).ToString(Invariant) : value.ToString(Invariant));
    }
}
