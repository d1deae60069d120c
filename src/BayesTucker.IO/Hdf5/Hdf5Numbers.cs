using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using PureHDF;

namespace BayesTucker.IO.Hdf5;

/// <summary>Puts HDF5's types, shapes and attributes in this library's terms.</summary>
internal static class Hdf5Numbers
{
    /// <summary>
    /// How the numbers are stored, or null if the type is not a real number. NumPy's booleans are an enumeration.
    /// </summary>
    public static ElementType? TypeOf(IH5DataType type) => (type.Class, type.Size) switch
    {
        (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) when PureHdfInternals.IsIeee(type) =>
            new(NumberKind.Float, type.Size, PureHdfInternals.IsBigEndian(type)),
        (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) =>
            new(type.FixedPoint.IsSigned
                ? NumberKind.Signed : NumberKind.Unsigned, type.Size, PureHdfInternals.IsBigEndian(type)),
        (H5DataTypeClass.Enumerated, _) => TypeOf(type.Enumeration.BaseType),
        _ => null,
    };

    /// <summary>
    /// An integer may use only some bits of its bytes, as a 12-bit converter's does. This turns such integers, in place, into
    /// those that use them all; it is null for any other type.
    /// </summary>
    public static Action<Span<byte>>? Widening(IH5DataType type)
    {
        type = type.Class == H5DataTypeClass.Enumerated ? type.Enumeration.BaseType : type;
        if (TypeOf(type) is not { Kind: not NumberKind.Float } whole)
        {
            return null;
        }

        var (offset, bits) = PureHdfInternals.UsedBits(type);
        if (bits < 1 || offset + bits > 8 * whole.Size)
        {
            throw new InvalidDataException("An integer's bits do not lie within it");
        }

        return bits == 8 * whole.Size ? null : bytes =>
        {
            byte[] one = new byte[whole.Size];
            var field = new Fields(one, whole.BigEndian);
            for (int at = 0; at + one.Length <= bytes.Length; at += one.Length)
            {
                bytes.Slice(at, one.Length).CopyTo(one);
                long top = field.Integer(0, one.Length) << (64 - offset - bits);
                field.SetInteger(0, one.Length, whole.Kind == NumberKind.Signed ? top >> (64 - bits) : top >>> (64 - bits));
                one.CopyTo(bytes[at..]);
            }
        };
    }

    /// <summary>What the entries are, in words.</summary>
    public static string KindOf(IH5DataType type) => TypeOf(type)?.ToString() ?? type.Class switch
    {
        H5DataTypeClass.Compound => type.Compound.Members is [{ Name: "real" or "r" }, { Name: "imag" or "i" }]
            ? StoredArray.Complex
            : StoredArray.Records,
        H5DataTypeClass.FloatingPoint => "floating-point numbers other than IEEE's of 16, 32 or 64 bits",
        H5DataTypeClass.FixedPoint => $"integers of {type.Size} bytes",
        H5DataTypeClass.String => StoredArray.Text,
        H5DataTypeClass.VariableLength => "text or lists of varying length",
        H5DataTypeClass.Reference => "references",
        _ => $"entries of the HDF5 type {type.Class}",
    };

    public static bool IsText(IH5DataType type) =>
        type.Class == H5DataTypeClass.String
        || (type.Class == H5DataTypeClass.VariableLength && PureHdfInternals.IsString(type));

    /// <summary>The first number of an attribute, or null if there is none.</summary>
    public static double? Number(IH5Object owner, string name) => Find(owner, name)?.Numbers() is [var first, ..] ? first : null;

    /// <summary>The text of an attribute, or null if there is none.</summary>
    public static string? Text(IH5Object owner, string name) => Find(owner, name)?.Text();

    /// <summary>An attribute's numbers, or its strings as lines of one text; null if it holds anything else.</summary>
    public static NetCdfValues? ValuesOf(IH5Attribute attribute) => (TypeOf(attribute.Type), attribute.Type) switch
    {
        ({ } type, _) => NetCdfValues.Of(type, WholeBytes(attribute)),
        (_, var type) when !IsText(type) => null,
        _ when attribute.Space.Type == H5DataspaceType.Null => NetCdfValues.Of(""),
        (_, { Class: H5DataTypeClass.String, Size: > 0 and int width }) => NetCdfValues.Of(
            string.Join('\n', PureHdfInternals.BytesOf(attribute).Chunk(width).Select(row => HeaderText.Decode(row)))),
        _ => NetCdfValues.Of(string.Join('\n', attribute.Read<string?[]>())),
    };

    public static long[] ShapeOf(IH5Dataset dataSet) =>
        dataSet.Space.Type == H5DataspaceType.Null ? [0] : Array.ConvertAll(dataSet.Space.Dimensions, long.CreateSaturating);

    private static byte[] WholeBytes(IH5Attribute attribute)
    {
        byte[] bytes = PureHdfInternals.BytesOf(attribute);
        Widening(attribute.Type)?.Invoke(bytes);
        return bytes;
    }

    private static NetCdfValues? Find(IH5Object owner, string name) =>
        owner.AttributeExists(name) ? ValuesOf(owner.Attribute(name)) : null;
}
