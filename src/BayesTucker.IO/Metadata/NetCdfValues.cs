using System.Text;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Metadata;

/// <summary>netCDF's types, by their codes in a classic file. Those after <see cref="Double"/> need CDF-5.</summary>
internal enum NetCdfType
{
    Byte = 1,
    Char,
    Short,
    Int,
    Float,
    Double,
    UByte,
    UShort,
    UInt,
    Int64,
    UInt64,
}

/// <summary>A run of values as a classic file holds them, big-endian, so that copying them changes no bit.</summary>
internal sealed record NetCdfValues(NetCdfType Type, byte[] Bytes)
{
    public static NetCdfValues Of(string text) => new(NetCdfType.Char, Encoding.UTF8.GetBytes(text));

    public static NetCdfValues Of(ReadOnlySpan<double> numbers)
    {
        byte[] bytes = new byte[sizeof(double) * numbers.Length];
        var fields = new Fields(bytes, bigEndian: true);
        for (int i = 0; i < numbers.Length; i++)
        {
            fields.SetReal(sizeof(double) * i, sizeof(double), numbers[i]);
        }

        return new(NetCdfType.Double, bytes);
    }

    /// <summary>Takes over numbers of any type. Those that netCDF lacks become doubles.</summary>
    public static NetCdfValues Of(ElementType type, byte[] bytes)
    {
        if (TypeOf(type) is not { } known)
        {
            return Of(type.Decode(bytes));
        }

        if (!type.BigEndian)
        {
            type.ReverseEach(bytes);
        }

        return new(known, bytes);
    }

    /// <summary>Strings as the rows of a character matrix, padded with zero bytes.</summary>
    public static (NetCdfValues Values, int Width) Of(IReadOnlyList<string> rows)
    {
        int width = rows.Select(Encoding.UTF8.GetByteCount).Append(1).Max();
        byte[] bytes = new byte[Limits.DenseLength([rows.Count, width])];
        for (int i = 0; i < rows.Count; i++)
        {
            Encoding.UTF8.GetBytes(rows[i], bytes.AsSpan(i * width));
        }

        return (new(NetCdfType.Char, bytes), width);
    }

    public static ElementType ElementOf(NetCdfType type) => type switch
    {
        NetCdfType.Byte => new(NumberKind.Signed, 1, BigEndian: true),
        NetCdfType.Short => new(NumberKind.Signed, 2, BigEndian: true),
        NetCdfType.Int => new(NumberKind.Signed, 4, BigEndian: true),
        NetCdfType.Int64 => new(NumberKind.Signed, 8, BigEndian: true),
        NetCdfType.Float => new(NumberKind.Float, 4, BigEndian: true),
        NetCdfType.Double => new(NumberKind.Float, 8, BigEndian: true),
        NetCdfType.UShort => new(NumberKind.Unsigned, 2, BigEndian: true),
        NetCdfType.UInt => new(NumberKind.Unsigned, 4, BigEndian: true),
        NetCdfType.UInt64 => new(NumberKind.Unsigned, 8, BigEndian: true),
        _ => new(NumberKind.Unsigned, 1, BigEndian: true),
    };

    /// <summary>netCDF's type for such numbers, if it has one.</summary>
    public static NetCdfType? TypeOf(ElementType element) => Enum.GetValues<NetCdfType>()
        .Where(type => type != NetCdfType.Char && ElementOf(type) == element with { BigEndian = true })
        .Cast<NetCdfType?>()
        .FirstOrDefault();

    /// <summary>The numbers; none if the values are text.</summary>
    public double[] Numbers() => Type == NetCdfType.Char ? [] : ElementOf(Type).Decode([.. Bytes]);

    /// <summary>The text; null if the values are numbers.</summary>
    public string? Text() => Type == NetCdfType.Char ? HeaderText.Decode(Bytes) : null;

    /// <summary>The same values in a type that every netCDF reader knows, or null if none holds them exactly.</summary>
    public NetCdfValues? Narrowed()
    {
        const double WholeLimit = 1L << 53;
        return Type <= NetCdfType.Double ? this
            : Numbers() is var numbers && Array.TrueForAll(numbers, number => Math.Abs(number) < WholeLimit) ? Of(numbers)
            : null;
    }
}
