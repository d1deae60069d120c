using static BayesTucker.IO.Tests.PngBytes;

namespace BayesTucker.IO.Tests;

public class PngTests : FileTests
{
    private static readonly Dictionary<string, byte[]> Faults = new()
    {
        ["it has no header"] = File(Data(0, 1)),
        ["it has two headers"] = File(Header(1, 1), Header(1, 2), Data(0, 1)),
        ["it has no palette"] = File(Header(1, 1, kind: 3), Data(0, 0)),
        ["no colour type 2 of 4 bits"] = File(Header(1, 1, bits: 4, kind: 2), Data(0, 1, 2)),
        ["unknown way of filtering or interlacing"] = File(Header(1, 1, interlacing: 2), Data(0, 1)),
        ["claims 0×1 pixels"] = File(Header(0, 1), Data(0, 1)),
        ["claims 1×1 pixels"] = File(Header(1, 1)),
        ["claims 2147483647×2147483647 pixels"] = File(Header(int.MaxValue, int.MaxValue, bits: 16, kind: 6), Data(0, 1)),
        ["names filter 5"] = File(Header(1, 1), Data(5, 1)),
        ["end before its last row"] = File(Header(2, 1), Data(0, 1)),
        ["pixels end before"] = File(Header(8, 8, interlacing: 1), Data(0, 1)),
        ["not compressed as PNG prescribes"] = File(Header(1, 1), Chunk("IDAT", 0, 0, 0)),
        ["compressed data is damaged"] = File(Header(1, 1), Chunk("IDAT", 0x78, 0x9C, 0xFF, 0xFF)),
        ["fails its checksum"] = File(Header(1, 1), [.. Data(0, 1)[..^4], 0, 0, 0, 0]),
        ["Apple's own variant"] = File(Chunk("CgBI", 0, 0, 0, 0), Header(1, 1), Data(0, 1)),
    };

    public static TheoryData<string> Causes => [.. Faults.Keys];

    [Theory]
    [InlineData(0, 1, 1, 1)]
    [InlineData(0, 1, 2, 85)]
    [InlineData(0, 1, 4, 17)]
    [InlineData(0, 1, 8, 1)]
    [InlineData(0, 1, 16, 1)]
    [InlineData(4, 2, 8, 1)]
    [InlineData(4, 2, 16, 1)]
    [InlineData(2, 3, 8, 1)]
    [InlineData(2, 3, 16, 1)]
    [InlineData(6, 4, 8, 1)]
    [InlineData(6, 4, 16, 1)]
    public void Every_depth_is_read_at_every_small_size_plain_and_interlaced(byte kind, int channels, byte bits, int stretch)
    {
        var random = new Random(bits);
        foreach (var (rows, columns, interlacing) in Layouts())
        {
            var samples = DenseTensor.FromFunction([rows, columns, channels], _ => random.Next(1 << bits));
            ShouldHold(
                Read(Header(rows, columns, bits, kind, interlacing), Data(Filtered(samples, bits, interlacing == 1))),
                DenseTensor.FromFunction(
                    channels > 1 ? [rows, columns, channels] : [rows, columns],
                    i => stretch * samples[i[0], i[1], channels > 1 ? i[2] : 0]));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(8)]
    public void A_palette_gives_its_colours(byte bits)
    {
        var random = new Random(bits);
        byte[] palette = new byte[3 << bits];
        random.NextBytes(palette);
        foreach (var (rows, columns, interlacing) in Layouts())
        {
            var indices = DenseTensor.FromFunction([rows, columns, 1], _ => random.Next(1 << bits));
            byte[] data = Data(Filtered(indices, bits, interlacing == 1));
            ShouldHold(
                Read(Header(rows, columns, bits, kind: 3, interlacing), Chunk("PLTE", palette), Chunk("tRNS", 1), data),
                DenseTensor.FromFunction([rows, columns, 3], i => palette[(3 * (int)indices[i[0], i[1], 0]) + i[2]]));
        }
    }

    [Theory]
    [InlineData(new byte[] { 9, 200 }, 9, 200)]
    [InlineData(new byte[] { 255, 0 }, 1, 0)]
    [InlineData(new byte[] { 9 }, 9, 9)]
    public void A_palette_of_greys_gives_one_channel(byte[] greys, double first, double second)
    {
        byte[] palette = Chunk("PLTE", [.. greys.SelectMany(grey => new[] { grey, grey, grey })]);
        ShouldHold(Read(Header(1, 2, bits: 1, kind: 3), palette, Data(0, 0b0100_0000)), new DenseTensor([first, second], [1, 2]));
    }

    [Fact]
    public void Split_data_other_chunks_and_a_missing_zlib_checksum_change_no_value()
    {
        var pieces = Deflate([0, 10, 20, 2, 1, 2])[..^4].Select(piece => Chunk("IDAT", piece));
        ShouldHold(
            Read([Header(2, 2), Chunk("gAMA", 0, 0, 177, 143), Chunk("tRNS", 0, 99), Chunk("IDAT"), .. pieces, Chunk("tEXt")]),
            new DenseTensor([10, 20, 11, 22], [2, 2]));
    }

    [Fact]
    public void A_transparent_level_colour_or_index_is_a_gap()
    {
        const double Gap = double.NaN;
        ShouldHold(Read(Header(1, 2, bits: 4), Chunk("tRNS", 0, 1), Data(0, 0x12)), new DenseTensor([Gap, 34], [1, 2]));
        ShouldHold(
            Read(Header(1, 2, kind: 2), Chunk("tRNS", 0, 1, 0, 2, 0, 3), Data(0, 1, 2, 3, 1, 2, 4)),
            new DenseTensor([Gap, Gap, Gap, 1, 2, 4], [1, 2, 3]));
        ShouldHold(
            Read(Header(1, 3, kind: 3), Chunk("PLTE", 5, 5, 5, 6, 6, 6, 7, 7, 7), Chunk("tRNS", 9, 0), Data(0, 0, 1, 2)),
            new DenseTensor([5, Gap, 7], [1, 3]));
    }

    [Fact]
    public void Transparent_gaps_stay_gaps_when_a_fill_takes_their_level()
    {
        var source = Read(Header(1, 3), Chunk("tRNS", 0, 0), Data(0, 0, 0, 1));
        var partly = new DenseTensor([0, double.NaN, 1], [1, 3]);
        TensorFile.Write(At("out.png"), partly, like: source);
        ShouldHold(TensorFile.Read(At("out.png")), partly);
    }

    [Fact]
    public void Error_bars_that_would_round_to_zero_are_refused() =>
        FluentActions.Invoking(() => TensorFile.Write(
                At("std.png"), new DenseTensor([0.2, 0.3], [1, 2]), Read(Header(1, 2), Data(0, 10, 20)).DescribingStd()))
            .Should().Throw<TensorFormatException>().WithMessage("*.tif*");

    [Fact]
    public void A_picture_of_many_chunks_reads_back_the_same()
    {
        var random = new Random(1);
        var picture = DenseTensor.FromFunction([300, 200, 3], _ => random.Next(1 << 16));
        ShouldHold(TensorFile.Read(Save("x.png", picture)), picture);
    }

    [Theory]
    [MemberData(nameof(Causes))]
    public void A_faulty_file_is_refused_with_its_cause(string cause) => ShouldRefuse(Save("x.png", Faults[cause]), cause);

    [Theory]
    [InlineData(6_000, "end before its last row")]
    [InlineData(50_000, "the limit is")]
    public void A_vast_picture_is_refused_before_its_memory_is_spent(int side, string cause)
    {
        byte[] padding = Chunk("IDAT", new byte[400_000]);
        string path = Save("x.png", File(Header(side, side, bits: 1), Data(0, 1), padding));
        long before = GC.GetAllocatedBytesForCurrentThread();
        ShouldRefuse(path, cause);
        (GC.GetAllocatedBytesForCurrentThread() - before).Should().BeLessThan(16 << 20);
    }

    private static IEnumerable<(int Rows, int Columns, byte Interlacing)> Layouts() =>
        from rows in new[] { 1, 2, 3, 5, 17 }
        from columns in Enumerable.Range(1, 9)
        from interlacing in new byte[] { 0, 1 }
        select (rows, columns, interlacing);

    private TensorData Read(params byte[][] chunks) => TensorFile.Read(Save("x.png", File(chunks)));
}
