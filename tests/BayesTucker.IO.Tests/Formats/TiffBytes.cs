using System.Text;

namespace BayesTucker.IO.Tests;

/// <summary>Builds TIFF files as the specification describes them, with none of the library's code.</summary>
internal sealed record TiffBytes
{
    public const int Plain = 1, Lzw = 5, Deflate = 8, PackBits = 32773, Unsigned = 1, Signed = 2, Real = 3;

    /// <summary>UTM zone 33 north, with pixels of 30 m from (500,000, 4,000,000).</summary>
    public static readonly (int, object)[] Place =
    [
        (33550, new[] { 30.0, 30, 0 }), (33922, new[] { 0.0, 0, 0, 5e5, 4e6, 0 }),
        (34735, new ushort[] { 1, 1, 0, 3, 1024, 0, 1, 1, 1026, 34737, 8, 0, 3072, 0, 1, 32633 }), (34737, "UTM 33N|"),
    ];

    /// <summary>The pixels, as slice × row × column × channel. A block that is all NaN is left out.</summary>
    public DenseTensor Pixels { get; init; }

    public int Format { get; init; } = Unsigned;

    public int Bits { get; init; } = 16;

    public int Compression { get; init; } = Plain;

    public int Predictor { get; init; } = 1;

    public bool IsPlanar { get; init; }

    /// <summary>The slices, rows and columns of a tile, or null for strips of three rows.</summary>
    public int[] Tile { get; init; }

    public (int Tag, object Value)[] Fields { get; init; } = [];

    /// <summary>Bytes that follow the pixels.</summary>
    public byte[] Trailer { get; init; } = [];

    public static TiffBytes Of(DenseTensor pixels, params (int, object)[] fields) => new()
    {
        Pixels = new DenseTensor(pixels.ToArray(), [1, .. pixels.Shape.Append(1).Take(3)]),
        Fields = fields,
    };

    public static byte[] File(params TiffBytes[] pages) => File(bigEndian: false, isBig: false, pages);

    /// <summary>Each page's pixels come first, then its long values, and then its list of fields.</summary>
    public static byte[] File(bool bigEndian, bool isBig, params TiffBytes[] pages)
    {
        byte[] Number(long value, int size) => Bytes(value, size, bigEndian);
        int word = isBig ? 8 : 4;
        List<byte> file = [.. bigEndian ? "MM"u8 : "II"u8, .. Number(isBig ? 43 : 42, 2)];
        file.AddRange(isBig ? [.. Number(8, 2), 0, 0] : []);
        int link = file.Count;
        file.AddRange(new byte[word]);
        foreach (var page in pages)
        {
            List<uint> offsets = [], lengths = [];
            foreach (byte[] block in page.Blocks(bigEndian))
            {
                offsets.Add(block.Length > 0 ? (uint)file.Count : 0);
                lengths.Add((uint)block.Length);
                file.AddRange(block);
            }

            file.AddRange(page.Trailer);
            List<byte[]> entries = [];
            foreach (var (tag, value) in page.AllFields([.. offsets], [.. lengths]).OrderBy(field => field.Tag))
            {
                var (type, size, numbers) = Parts(value);
                byte[] bytes = [.. numbers.SelectMany(number => Number(number, size))];
                byte[] slot = bytes.Length > word ? Number(file.Count, word) : [.. bytes, .. new byte[word - bytes.Length]];
                entries.Add([.. Number(tag, 2), .. Number(type, 2), .. Number(numbers.Length, word), .. slot]);
                file.AddRange(bytes.Length > word ? bytes : []);
            }

            byte[] start = Number(file.Count, word);
            file.RemoveRange(link, word);
            file.InsertRange(link, start);
            file.AddRange([.. Number(entries.Count, isBig ? 8 : 2), .. entries.SelectMany(entry => entry)]);
            link = file.Count;
            file.AddRange(new byte[word]);
        }

        return [.. file];
    }

    private static (int Type, int Size, long[] Numbers) Parts(object value) => value switch
    {
        string text => (2, 1, [.. Encoding.UTF8.GetBytes(text + '\0')]),
        int one => (4, 4, [one]),
        ushort[] shorts => (3, 2, [.. shorts]),
        uint[] longs => (4, 4, [.. longs]),
        _ => (12, 8, [.. ((double[])value).Select(BitConverter.DoubleToInt64Bits)]),
    };

    private static byte[] Bytes(long value, int size, bool bigEndian) =>
        [.. Enumerable.Range(0, size).Select(k => (byte)(value >> (8 * (bigEndian ? size - 1 - k : k))))];

    private static byte[] Runs(byte[] row) => [.. row.Chunk(3).SelectMany<byte[], byte>(three =>
        three is [var a, var b, var c] && a == b && b == c ? [254, a] : [128, (byte)(three.Length - 1), .. three])];

    private static byte[] Codes(byte[] bytes)
    {
        Dictionary<(int, byte), int> table = [];
        var digits = new StringBuilder();
        void Put(int code) => digits.Append(Convert.ToString(code, 2).PadLeft(int.Log2(258 + table.Count) + 1, '0'));
        Put(256);
        int prefix = bytes[0];
        foreach (byte next in bytes.Skip(1))
        {
            if (!table.TryGetValue((prefix, next), out int longer))
            {
                Put(prefix);
                (table[(prefix, next)], longer) = (258 + table.Count, next);
                if (258 + table.Count == 4094)
                {
                    Put(256);
                    table.Clear();
                }
            }

            prefix = longer;
        }

        Put(prefix);
        return PngBytes.Pack(digits.ToString().Select(digit => digit - '0'), 1);
    }

    private IEnumerable<(int Tag, object Value)> AllFields(uint[] offsets, uint[] lengths)
    {
        var shape = Pixels.Shape;
        ushort[] Each(int value) => [.. Enumerable.Repeat((ushort)value, shape[3])];
        (int Tag, object)[] blocks = Tile is null
            ? [(273, offsets), (279, lengths), (278, 3)]
            : [(324, offsets), (325, lengths), (32998, Tile[0]), (323, Tile[1]), (322, Tile[2])];
        (int Tag, object)[] usual =
        [
            (32997, shape[0]), (257, shape[1]), (256, shape[2]), (277, shape[3]), (258, Each(Bits)), (339, Each(Format)),
            (259, Compression), (317, Predictor), (262, 1), (284, IsPlanar ? 2 : 1), .. blocks,
        ];
        return [.. usual.Where(field => Fields.All(own => own.Tag != field.Tag)), .. Fields];
    }

    private IEnumerable<byte[]> Blocks(bool bigEndian)
    {
        int[] shape = [.. Pixels.Shape], size = [.. Tile ?? [1, 3, shape[2]], IsPlanar ? 1 : shape[3]];
        IEnumerable<int> Starts(int n) => Enumerable.Range(0, shape[n]).Where(i => i % size[n] == 0);
        double[] Line(int slice, int row, int column, int channel) =>
        [
            .. from j in Enumerable.Range(column, size[2])
               from n in Enumerable.Range(channel, size[3])
               select Pixels[slice, row, Math.Min(j, shape[2] - 1), n],
        ];
        return
            from c in Starts(3)
            from z in Starts(0)
            from y in Starts(1)
            from x in Starts(2)
            let rows = (
                from k in Enumerable.Range(z, size[0])
                from i in Enumerable.Range(y, Tile is null ? Math.Min(size[1], shape[1] - y) : size[1])
                select Line(Math.Min(k, shape[0] - 1), Math.Min(i, shape[1] - 1), x, c)).ToArray()
            select rows.All(row => row.All(double.IsNaN)) ? [] : Packed([.. rows.Select(row => Row(row, size[3], bigEndian))]);
    }

    private byte[] Packed(byte[][] rows) => Compression switch
    {
        Lzw => Codes([.. rows.SelectMany(row => row)]),
        Deflate => PngBytes.Deflate([.. rows.SelectMany(row => row)]),
        _ => [.. rows.SelectMany(row => Compression == PackBits ? Runs(row) : row)],
    };

    private byte[] Row(double[] values, int channels, bool bigEndian)
    {
        long[] words = Array.ConvertAll(values, value => (Format, Bits) switch
        {
            (Real, 16) => BitConverter.HalfToInt16Bits((Half)value),
            (Real, 32) => BitConverter.SingleToInt32Bits((float)value),
            (Real, _) => BitConverter.DoubleToInt64Bits(value),
            _ => (long)value,
        });
        if (Bits % 8 != 0)
        {
            return PngBytes.Pack(words.Select(word => (int)word), Bits);
        }

        byte[] planes = [.. from k in Enumerable.Range(0, Bits / 8) from word in words select Bytes(word, Bits / 8, true)[k]];
        return Predictor == 3
            ? [.. planes.Select((one, i) => (byte)(one - planes.ElementAtOrDefault(i - channels)))]
            : [.. words.SelectMany((word, i) =>
                Bytes(word - (Predictor == 2 ? words.ElementAtOrDefault(i - channels) : 0), Bits / 8, bigEndian))];
    }
}
