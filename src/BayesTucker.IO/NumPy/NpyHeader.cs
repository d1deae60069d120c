using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.NumPy;

/// <summary>The header of a .npy file, versions 1 to 3: a Python dictionary of the type, the order and the shape.</summary>
/// <param name="Descriptor">NumPy's type string, such as "&lt;f8"; "[" for a structured type.</param>
/// <param name="Shape">The size of each mode.</param>
/// <param name="Order">Which index runs fastest.</param>
/// <param name="Length">The bytes before the first entry.</param>
internal sealed record NpyHeader(string Descriptor, long[] Shape, ElementOrder Order, int Length)
{
    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Where the numbers lie, or null if the entries are not real numbers.</summary>
    public RawLayout? Layout => Type is { } type ? new RawLayout(Length, type, Shape, Order) : null;

    /// <summary>What the entries are, in words.</summary>
    public string Kind => Type?.ToString() ?? Code switch
    {
        ['c', ..] => StoredArray.Complex,
        ['O', ..] => StoredArray.Pickled,
        ['U' or 'S' or 'a', ..] => StoredArray.Text,
        ['M' or 'm', ..] => "dates or durations",
        ['[' or 'V', ..] => StoredArray.Records,
        _ => "entries of an unknown type",
    };

    /// <summary>The characters of each entry, if the entries are little-endian Unicode strings.</summary>
    public int? StringLength =>
        Descriptor is ['<', 'U', .. var digits]
            && int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int length)
            && length is > 0 and <= Limits.HeaderBytes ? length : null;

    private string Code => Descriptor.TrimStart('<', '>', '|', '=');

    private ElementType? Type => Code switch
    {
        "f2" or "f4" or "f8" or "f12" or "f16" => Sized(NumberKind.Float),
        "i1" or "i2" or "i4" or "i8" => Sized(NumberKind.Signed),
        "u1" or "u2" or "u4" or "u8" => Sized(NumberKind.Unsigned),
        "b1" => Sized(NumberKind.Boolean),
        _ => null,
    };

    /// <summary>Reads a header, and leaves the stream at the first entry.</summary>
    public static NpyHeader Read(Stream stream)
    {
        byte[] start = Elements.ReadBytes(stream, 8);
        if (!start.AsSpan().StartsWith(Magic) || start[6] is < 1 or > 3)
        {
            throw new TensorFormatException(
                "It does not start as a .npy array of version 1, 2 or 3 does. Save it again with numpy.save.");
        }

        byte[] size = Elements.ReadBytes(stream, start[6] == 1 ? 2 : 4);
        uint length = size.Length == 2
            ? BinaryPrimitives.ReadUInt16LittleEndian(size)
            : BinaryPrimitives.ReadUInt32LittleEndian(size);
        string text =
            Encoding.Latin1.GetString(Elements.ReadBytes(stream, length <= Limits.HeaderBytes ? (int)length : throw Damaged()));

        string descriptor = After(text, "descr"), order = After(text, "fortran_order"), shape = After(text, "shape");
        descriptor =
            descriptor is ['[', ..] ? "[" : descriptor.Split('\'', '"') is ["", var type, _, ..] ? type : throw Damaged();
        return new NpyHeader(
            descriptor,
            shape.Split('(', ')') is ["", var sizes, _, ..] ? ParseShape(sizes) : throw Damaged(),
            order.StartsWith("True", StringComparison.Ordinal) ? ElementOrder.ColumnMajor
                : order.StartsWith("False", StringComparison.Ordinal) ? ElementOrder.RowMajor : throw Damaged(),
            8 + size.Length + (int)length);
    }

    /// <summary>Writes the header of a row-major array, padded so that the entries start at a multiple of 64 bytes.</summary>
    public static void Write(Stream stream, IReadOnlyList<long> shape, string descriptor = "<f8")
    {
        string sizes = string.Join(", ", shape) + (shape.Count == 1 ? "," : "");
        string text = $"{{'descr': '{descriptor}', 'fortran_order': False, 'shape': ({sizes}), }}";
        text = text.PadRight(((text.Length + 11 + 63) / 64 * 64) - 11) + "\n";
        stream.Write([.. Magic, 1, 0, (byte)text.Length, (byte)(text.Length >> 8), .. Encoding.ASCII.GetBytes(text)]);
    }

    private ElementType Sized(NumberKind kind) =>
        new(kind, int.Parse(Code[1..], CultureInfo.InvariantCulture), Descriptor[0] == '>');

    /// <summary>The text that follows a key and its colon.</summary>
    private static string After(string text, string key)
    {
        int at = text.Replace('"', '\'').LastIndexOf($"'{key}'", StringComparison.Ordinal);
        return at >= 0 ? text[(at + key.Length + 2)..].TrimStart(' ', ':') : throw Damaged();
    }

    private static long[] ParseShape(string sizes) =>
        Array.ConvertAll(sizes.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries), ParseSize);

    private static long ParseSize(string text) =>
        long.TryParse(text.TrimEnd('L'), NumberStyles.None, CultureInfo.InvariantCulture, out long size) ? size : throw Damaged();

    private static TensorFormatException Damaged() => new("The .npy header is damaged. Save the array again with numpy.save.");
}
