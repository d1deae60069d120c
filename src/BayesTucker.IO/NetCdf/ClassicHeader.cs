using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;

namespace BayesTucker.IO.NetCdf;

/// <summary>
/// The header of a classic netCDF file. Offsets take four bytes in CDF-1 and eight later; counts take eight bytes in CDF-5.
/// </summary>
/// <param name="Records">The length of the unlimited dimension.</param>
/// <param name="Attributes">Those of the whole file.</param>
/// <param name="Variables">Each variable and where its values start.</param>
internal sealed record ClassicHeader(long Records, NetCdfAttribute[] Attributes, ClassicHeader.Entry[] Variables)
{
    private const int DimensionTag = 10, VariableTag = 11, AttributeTag = 12;

    public static bool Matches(ReadOnlySpan<byte> start) => start is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    public static ClassicHeader Read(Stream stream) => new Parser(stream).Parse();

    /// <summary>The bytes from one record to the next. The records of a lone record variable are not padded.</summary>
    public static double RecordLength(IEnumerable<Entry> variables) => variables.Where(entry => entry.IsRecord).ToArray() switch
    {
        [var only] => only.Length,
        var several => several.Sum(entry => entry.PaddedLength),
    };

    public void Write(Stream stream, int version)
    {
        int count = version == 5 ? 8 : 4;
        List<Dimension> dimensions = [.. Variables.SelectMany(entry => entry.Header.Dimensions).Distinct()];
        stream.Write([(byte)'C', (byte)'D', (byte)'F', (byte)version]);
        Integer(Records, count);
        List(DimensionTag, dimensions, dimension =>
        {
            Values(NetCdfValues.Of(dimension.Name));
            Integer(dimension.IsUnlimited ? 0 : dimension.Size, count);
        });
        List(AttributeTag, Attributes, Attribute);
        List(VariableTag, Variables, entry =>
        {
            Values(NetCdfValues.Of(entry.Header.Name));
            Integer(entry.Header.Dimensions.Length, count);
            Array.ForEach(entry.Header.Dimensions, dimension => Integer(dimensions.IndexOf(dimension), count));
            List(AttributeTag, entry.Header.Attributes, Attribute);
            Integer((int)entry.Type, 4);
            Integer((long)Math.Min(entry.PaddedLength, version == 5 ? long.MaxValue : uint.MaxValue), count);
            Integer(entry.Start, 8);
        });

        void Attribute(NetCdfAttribute attribute)
        {
            Values(NetCdfValues.Of(attribute.Name));
            Integer((int)attribute.Values.Type, 4);
            Values(attribute.Values);
        }

        void List<T>(int tag, IReadOnlyList<T> items, Action<T> write)
        {
            Integer(items.Count > 0 ? tag : 0, 4);
            Integer(items.Count, count);
            items.ToList().ForEach(write);
        }

        void Values(NetCdfValues values)
        {
            Integer(values.Bytes.Length / NetCdfValues.ElementOf(values.Type).Size, count);
            stream.Write(values.Bytes);
            stream.Write(new byte[-values.Bytes.Length & 3]);
        }

        void Integer(long value, int size)
        {
            byte[] bytes = new byte[size];
            new Fields(bytes, bigEndian: true).SetInteger(0, size, value);
            stream.Write(bytes);
        }
    }

    /// <summary>A variable, and the position of its first value.</summary>
    public sealed record Entry(VariableHeader Header, NetCdfType Type, long Start = 0)
    {
        /// <summary>Whether it lies along the unlimited dimension, and so is stored a slice in each record.</summary>
        public bool IsRecord => Header.Dimensions is [{ IsUnlimited: true }, ..];

        /// <summary>The bytes of its values, or of those in one record.</summary>
        public double Length => Limits.Cells(Header.Shape().Skip(IsRecord ? 1 : 0)) * NetCdfValues.ElementOf(Type).Size;

        public double PaddedLength => 4 * Math.Ceiling(Length / 4);
    }

    private sealed class Parser(Stream stream)
    {
        private readonly int _version = Elements.ReadBytes(stream, 4)[3];

        private int CountBytes => _version == 5 ? 8 : 4;

        public ClassicHeader Parse()
        {
            long records = Integer(CountBytes);
            Dimension[] dimensions = List(DimensionTag, Axis);
            var attributes = Attributes();
            Entry[] variables = List(VariableTag, () => Variable(dimensions));

            // A file that was written as a stream has all ones here, and as many records as it has room for.
            if (records == -1 || (records == uint.MaxValue && _version < 5))
            {
                long first = variables.Where(entry => entry.IsRecord).Select(entry => entry.Start).Append(stream.Length).Min();
                records = (long)((stream.Length - first) / Math.Max(1, RecordLength(variables)));
            }

            return records >= 0 && dimensions.Count(dimension => dimension.IsUnlimited) <= 1
                ? new ClassicHeader(records, attributes, Array.ConvertAll(variables, entry => Grown(entry, records)))
                : throw Damaged("its unlimited dimension makes no sense");
        }

        private static Entry Grown(Entry entry, long records) =>
            entry.IsRecord && entry.Header.Dimensions is [var first, .. var rest]
            ? entry with { Header = entry.Header with { Dimensions = [first with { Size = records }, .. rest] } }
            : entry;

        private static TensorFormatException Damaged(string sign) =>
            new($"The netCDF header is damaged: {sign}. Copy or export the file again.");

        private Dimension Axis()
        {
            var (name, size) = (Name(), Count());
            return new Dimension(name, size, IsUnlimited: size == 0);
        }

        private Entry Variable(Dimension[] known)
        {
            string name = Name();
            long order = Count();
            Limits.CheckModes(order);
            Dimension[] dimensions = [.. Enumerable.Range(0, (int)order).Select(n =>
                Count() is var id && id < known.Length && !(n > 0 && known[id].IsUnlimited)
                    ? known[id]
                    : throw Damaged($"{name} has an impossible dimension"))];
            var (header, type) = (new VariableHeader(name, dimensions, Attributes()), Type());

            // The length that is stored here overflows for a large variable, and follows from the shape.
            _ = Integer(CountBytes);
            return Integer(_version == 1 ? 4 : 8) is var start && start >= stream.Position
                ? new Entry(header, type, start)
                : throw Damaged($"the values of {name} lie within it");
        }

        private NetCdfAttribute[] Attributes() => List(AttributeTag, () => new NetCdfAttribute(Name(), Values(Type())));

        private T[] List<T>(int tag, Func<T> read)
        {
            var (found, count) = (Integer(4), Count());
            if (found != tag && (found, count) != (0, 0))
            {
                throw Damaged("a list is out of place");
            }

            Limits.CheckArrays(int.CreateSaturating(count));
            return [.. Enumerable.Range(0, (int)count).Select(_ => read())];
        }

        private string Name() => Values(NetCdfType.Char).Text() is { Length: > 0 } name ? name : throw Damaged("a name is empty");

        private NetCdfValues Values(NetCdfType type)
        {
            double length = (double)Count() * NetCdfValues.ElementOf(type).Size;
            Elements.Require(stream, length);
            if (stream.Position + length > Limits.HeaderBytes)
            {
                throw new TensorFormatException(
                    $"The netCDF header is longer than {Limits.HeaderBytes >> 20} MiB. Save the variable you need by itself.");
            }

            var values = new NetCdfValues(type, Elements.ReadBytes(stream, (int)length));
            Elements.Skip(stream, -(int)length & 3);
            return values;
        }

        private NetCdfType Type() =>
            (NetCdfType)Integer(4) is var type && Enum.IsDefined(type) ? type : throw Damaged($"it has the unknown type {type}");

        private long Count() => Integer(CountBytes) is >= 0 and long count ? count : throw Damaged("a count is negative");

        private long Integer(int size)
        {
            long value = new Fields(Elements.ReadBytes(stream, size), bigEndian: true).Integer(0, size);
            return size == 4 ? (uint)value : value;
        }
    }
}
