using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace BayesTucker.IO.Tests;

/// <summary>Builds PNG files as the standard describes them, with none of the library's code.</summary>
internal static class PngBytes
{
    /// <summary>The pass of each pixel in a tile of an interlaced picture.</summary>
    private static readonly string[] Adam7 =
        ["16462646", "77777777", "56565656", "77777777", "36463646", "77777777", "56565656", "77777777"];

    public static byte[] File(params byte[][] chunks) =>
        [0x89, .. "PNG\r\n\u001A\n"u8, .. chunks.SelectMany(chunk => chunk), .. Chunk("IEND")];

    public static byte[] Header(int rows, int columns, byte bits = 8, byte kind = 0, byte interlacing = 0) =>
        Chunk("IHDR", [.. BigEndian((uint)columns), .. BigEndian((uint)rows), bits, kind, 0, 0, interlacing]);

    public static byte[] Data(params byte[] filtered) => Chunk("IDAT", Deflate(filtered));

    public static byte[] Chunk(string name, params byte[] contents)
    {
        byte[] named = [.. Encoding.ASCII.GetBytes(name), .. contents];
        return [.. BigEndian((uint)contents.Length), .. named, .. BigEndian(Crc32.HashToUInt32(named))];
    }

    public static byte[] Deflate(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>The rows of each pass over row × column × sample, with the five filters in turn.</summary>
    public static byte[] Filtered(DenseTensor samples, int bits, bool isInterlaced)
    {
        List<byte> bytes = [];
        int filter = 0, back = Math.Max(1, samples.Shape[2] * bits / 8);
        foreach (char pass in isInterlaced ? "1234567" : "0")
        {
            byte[] above = null;
            for (int y = 0; y < samples.Shape[0]; y++)
            {
                byte[] row = Pack(
                    from x in Enumerable.Range(0, samples.Shape[1])
                    where !isInterlaced || Adam7[y % 8][x % 8] == pass
                    from k in Enumerable.Range(0, samples.Shape[2])
                    select (int)samples[y, x, k],
                    bits);
                if (row.Length > 0)
                {
                    bytes.AddRange(Filter(filter++ % 5, row, above ?? new byte[row.Length], back));
                    above = row;
                }
            }
        }

        return [.. bytes];
    }

    /// <summary>Numbers of some bits each, the highest bit first, padded to a whole byte.</summary>
    public static byte[] Pack(IEnumerable<int> numbers, int bits) =>
    [
        .. numbers.SelectMany(number => Convert.ToString(number, 2).PadLeft(bits, '0')).Chunk(8)
            .Select(digits => Convert.ToByte(new string(digits).PadRight(8, '0'), 2)),
    ];

    private static IEnumerable<byte> Filter(int filter, byte[] row, byte[] above, int back)
    {
        yield return (byte)filter;
        for (int i = 0; i < row.Length; i++)
        {
            int a = row.ElementAtOrDefault(i - back), b = above[i], c = above.ElementAtOrDefault(i - back);
            int[] guesses = [0, a, b, (a + b) / 2, new[] { a, b, c }.MinBy(near => Math.Abs(a + b - c - near))];
            yield return (byte)(row[i] - guesses[filter]);
        }
    }

    private static byte[] BigEndian(uint number)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, number);
        return bytes;
    }
}
