namespace BayesTucker.IO.Tests;

public class BmpTests : FileTests
{
    /// <summary>Colour k is the grey 10 + 10k.</summary>
    private static readonly byte[] Greys = [.. Enumerable.Range(1, 16).SelectMany(k => Enumerable.Repeat((byte)(10 * k), 4))];

    private static readonly Dictionary<string, byte[]> Faults = new()
    {
        ["header of 44 bytes"] = Bmp(1, 1, 24, [1, 2, 3, 0], header: 44),
        ["64 bits with compression 0"] = Bmp(1, 1, 64, new byte[8]),
        ["24 bits with compression 4"] = Bmp(1, 1, 24, new byte[8], compression: 4),
        ["claims 1×-1 pixels"] = Bmp(1, -1, 24, new byte[4]),
        ["claims 30000×30000 pixels"] = Bmp(30_000, 30_000, 24, new byte[4]),
        ["claims 9000×9000 pixels"] = Bmp(9000, 9000, 8, [0, 1], Greys, compression: 1),
        ["palette of 257 colours"] = Bmp(1, 1, 8, new byte[4], new byte[4 * 257]),
        ["colour number 16, but its palette has 16"] = Bmp(1, 1, 8, [16, 0, 0, 0], Greys),
        ["a run goes beyond its last pixel"] = Bmp(1, 2, 8, [3, 0, 0, 1], Greys, compression: 1),
        ["jumps beyond its last pixel"] = Bmp(1, 2, 8, [0, 2, 0, 5, 0, 1], Greys, compression: 1),
        ["ends before its data does"] = Bmp(2, 2, 8, [2, 0, 0, 0], Greys, compression: 1),
        ["promises 7 more bytes, but 6 remain"] = Bmp(2, 1, 24, new byte[6]),
    };

    public static TheoryData<string> Causes => [.. Faults.Keys];

    [Theory]
    [InlineData(12, false)]
    [InlineData(16, false)]
    [InlineData(40, false)]
    [InlineData(40, true)]
    [InlineData(52, false)]
    [InlineData(56, false)]
    [InlineData(64, false)]
    [InlineData(108, false)]
    [InlineData(124, true)]
    public void Every_depth_is_read_at_every_small_width(int header, bool isTopDown)
    {
        var random = new Random(header);
        int entry = header == 12 ? 3 : 4;
        foreach (int bits in new[] { 1, 2, 4, 8, 24, 32 })
        {
            int depth = Math.Min(8, bits);
            byte[] palette = new byte[bits > 8 ? 0 : entry << bits];
            random.NextBytes(palette);
            for (int columns = 1; columns < 10; columns++)
            {
                var stored = DenseTensor.FromFunction([3, columns, bits / depth], _ => random.Next(1 << depth));
                byte[][] rows = [.. stored.ToArray().Select(value => (int)value).Chunk(columns * stored.Shape[2])
                    .Select(row => PngBytes.Pack(row, depth))];
                byte[] pixels = [.. (isTopDown ? rows : Enumerable.Reverse(rows))
                    .SelectMany(row => row.Concat(new byte[-row.Length & 3]))];
                ShouldHold(
                    Read(Bmp(isTopDown ? -3 : 3, columns, bits, pixels, palette, header: header)),
                    DenseTensor.FromFunction([3, columns, 3], i =>
                        bits > 8 ? stored[i[0], i[1], 2 - i[2]] : palette[(entry * (int)stored[i[0], i[1], 0]) + 2 - i[2]]));
            }
        }
    }

    [Theory]
    [InlineData(16, 40, 0b0_11111_10000_00001, new uint[0], 255, 132, 8)]
    [InlineData(16, 40, 0b11111_100000_00001, new uint[] { 0xF800, 0x7E0, 0x1F }, 255, 130, 8)]
    [InlineData(16, 108, 0b0_11111_10000_00001, new uint[] { 0x7C00, 0x3E0, 0x1F, 0x8000 }, 255, 132, 8, 255)]
    [InlineData(16, 52, 0x0F81, new uint[] { 0xF00, 0xF0, 0xF }, 60, 32, 4)]
    [InlineData(16, 40, 0x80FF, new uint[] { 0xFF00, 0xFF, 0 }, 128, 255, 0)]
    [InlineData(24, 40, 0x010203, new uint[] { 0xFF, 0xFF00, 0xFF0000 }, 3, 2, 1)]
    [InlineData(32, 40, 0x01020304, new uint[] { 0xFF000000, 0xFF0000, 0xFF00 }, 1, 2, 3)]
    [InlineData(32, 56, 0x01020304, new uint[] { 0xFF0000, 0xFF00, 0xFF, 0xFF000000 }, 2, 3, 4, 1)]
    [InlineData(32, 124, 0x7FF80003, new uint[] { 0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000 }, 255, 128, 1, 85)]
    public void Masks_pick_the_channels(int bits, int header, int pixel, uint[] masks, params int[] levels) =>
        Read(Bmp(1, 1, bits, BitConverter.GetBytes(pixel), compression: masks.Length > 0 ? 3 : 0, header: header, masks: masks))
            .ToDense().ToArray().Should().Equal(levels.Select(level => (double)level));

    [Theory]
    [InlineData(8, new byte[] { 4, 1, 0, 0, 0, 3, 2, 3, 4, 0, 1, 5, 0, 1 }, 30, 40, 50, 60, 20, 20, 20, 20)]
    [InlineData(8, new byte[] { 1, 1, 0, 0, 1, 2, 0, 1 }, 30, 0, 0, 0, 20, 0, 0, 0)]
    [InlineData(8, new byte[] { 1, 1, 0, 2, 1, 1, 2, 2 }, 0, 0, 30, 30, 20, 0, 0, 0)]
    [InlineData(8, new byte[] { 5, 1, 3, 2 }, 20, 30, 30, 30, 20, 20, 20, 20)]
    [InlineData(4, new byte[] { 3, 0x12, 1, 0x30, 0, 0, 0, 3, 0x45, 0x60, 0, 1 }, 50, 60, 70, 0, 20, 30, 20, 40)]
    [InlineData(4, new byte[] { 0, 5, 0x01, 0x23, 0x40, 0, 3, 0x56 }, 50, 60, 70, 60, 10, 20, 30, 40)]
    public void Runs_are_unpacked_and_what_they_skip_is_black(int bits, byte[] runs, params int[] levels) => ShouldHold(
        Read(Bmp(2, 4, bits, runs, Greys, compression: bits == 8 ? 1 : 2)),
        DenseTensor.FromFunction([2, 4], i => levels[(4 * i[0]) + i[1]]));

    [Fact]
    public void Runs_of_24_bits_are_read_under_an_OS2_header() =>
        Read(Bmp(1, 5, 24, [0, 3, 1, 2, 3, 4, 5, 6, 7, 8, 9, 0, 2, 10, 11, 12], compression: 4, header: 64))
            .ToDense().ToArray().Should().Equal(3, 2, 1, 6, 5, 4, 9, 8, 7, 12, 11, 10, 12, 11, 10);

    [Fact]
    public void One_bit_of_black_and_white_is_0_or_1() => ShouldHold(
        Read(Bmp(1, 3, 1, [0b1010_0000, 0, 0, 0], [255, 255, 255, 0, 0, 0, 0, 0])), new DenseTensor([0, 1, 0], [1, 3]));

    [Fact]
    public void The_last_row_needs_no_padding() =>
        Read(Bmp(2, 1, 24, [1, 2, 3, 0, 4, 5, 6])).ToDense().ToArray().Should().Equal(6, 5, 4, 3, 2, 1);

    [Fact]
    public void Colour_is_written_bottom_row_first_with_blue_first_and_rows_padded()
    {
        byte[] file = File.ReadAllBytes(Save("x.bmp", new DenseTensor([1, 2, 3, 4, 5, 6], [2, 1, 3])));
        file[BitConverter.ToInt32(file, 10)..].Should().Equal(6, 5, 4, 0, 3, 2, 1, 0);
        BitConverter.ToInt32(file, 2).Should().Be(file.Length);
    }

    [Theory]
    [MemberData(nameof(Causes))]
    public void A_faulty_file_is_refused_with_its_cause_in_small_memory(string cause)
    {
        string path = Save("x.bmp", Faults[cause]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        ShouldRefuse(path, cause);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(16 << 20);
    }

    private static byte[] Bmp(
        int rows, int columns, int bits, byte[] pixels, byte[] palette = null, int compression = 0, int header = 40,
        uint[] masks = null)
    {
        palette ??= [];
        masks ??= [];
        int planesAndBits = 1 + (bits << 16);
        int[] fields = header == 12
            ? [header, columns + (rows << 16), planesAndBits]
            : [header, columns, rows, planesAndBits, compression, pixels.Length, 0, 0, palette.Length / 4, 0];
        byte[] info = [.. fields.SelectMany(BitConverter.GetBytes), .. masks.SelectMany(BitConverter.GetBytes)];
        Array.Resize(ref info, header == 40 ? info.Length : header);
        int start = 14 + info.Length + palette.Length;
        int[] outer = [start + pixels.Length, 0, start];
        return [.. "BM"u8, .. outer.SelectMany(BitConverter.GetBytes), .. info, .. palette, .. pixels];
    }

    private TensorData Read(byte[] file) => TensorFile.Read(Save("x.bmp", file));
}
