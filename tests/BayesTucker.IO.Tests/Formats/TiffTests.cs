using BitMiracle.LibTiff.Classic;
using CsCheck;
using static BayesTucker.IO.Tests.TiffBytes;

namespace BayesTucker.IO.Tests;

public class TiffTests : FileTests
{
    private static readonly DenseTensor First = DenseTensor.FromFunction([3, 4], i => Counting[0, i[0], i[1]]);

    /// <summary>The second image of <see cref="FileTests.Counting"/>, as 16-bit numbers.</summary>
    private static readonly byte[] Second = [.. Enumerable.Range(12, 12).SelectMany(level => new byte[] { (byte)level, 0 })];

    /// <summary>A stack that lists only its first page.</summary>
    internal static byte[] Truncated(params (int, object)[] fields) =>
        TiffBytes.File(Of(First, fields) with { Trailer = Second });

    /// <summary>A grey picture in one strip, as LibTiff packs it.</summary>
    internal static byte[] ByLibTiff(string path, DenseTensor picture, Compression compression)
    {
        using (var tiff = Tiff.Open(path, "w"))
        {
            tiff.SetField(TiffTag.IMAGELENGTH, picture.Shape[0]);
            tiff.SetField(TiffTag.IMAGEWIDTH, picture.Shape[1]);
            tiff.SetField(TiffTag.ROWSPERSTRIP, picture.Shape[0]);
            tiff.SetField(TiffTag.BITSPERSAMPLE, 8);
            tiff.SetField(TiffTag.SAMPLESPERPIXEL, 1);
            tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
            tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
            tiff.SetField(TiffTag.COMPRESSION, compression);
            tiff.WriteEncodedStrip(0, [.. picture.ToArray().Select(level => (byte)level)], picture.Length);
        }

        return System.IO.File.ReadAllBytes(path);
    }

    [Fact]
    public void Every_way_of_storing_pixels_gives_their_values() => ForAll(Gen.Int, 200, seed =>
    {
        var random = new Random(seed);
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        var (format, compression) = (Any(Unsigned, Signed, Real), Any(Plain, Lzw, Deflate, PackBits));
        int bits = format switch { Real => Any(16, 32, 64), Signed => Any(8, 16, 32, 64), _ => Any(1, 5, 8, 12, 16, 27, 32, 64) };
        int[] shape = [Any(1, 1, 3), random.Next(2, 20), random.Next(2, 20), Any(1, 2, 5)];
        long levels = 1L << (format == Real ? 10 : Math.Min(bits, 50)), least = format == Unsigned ? 0 : -levels / 2;
        var page = new TiffBytes
        {
            Pixels = DenseTensor.FromFunction(
                shape, _ => (least + Any(0, random.NextInt64(levels))) / (format == Real ? 4.0 : 1)),
            Format = format,
            Bits = bits,
            Compression = compression,
            Predictor = compression is Lzw or Deflate && bits % 8 == 0 ? random.Next(1, format == Real ? 4 : 3) : 1,
            IsPlanar = Any(false, true),
            Tile = Any<int[]>(null, [Any(1, 2), 16, 16]),
        };
        ShouldHold(
            TensorFile.Read(Save("x.tif", TiffBytes.File(Any(false, true), Any(false, true), page))),
            new DenseTensor(page.Pixels.ToArray(), [.. shape.Where(size => size > 1)]));
    });

    [Theory]
    [InlineData(Compression.LZW, 4)]
    [InlineData(Compression.LZW, 256)]
    [InlineData(Compression.PACKBITS, 2)]
    public void A_long_strip_that_LibTiff_packed_is_read(Compression compression, int levels)
    {
        var random = new Random(levels);
        var picture = DenseTensor.FromFunction([200, 300], _ => random.Next(levels));
        ShouldHold(TensorFile.Read(Save("x.tif", ByLibTiff(At("x.tif"), picture, compression))), picture);
    }

    [Fact]
    public void A_JPEG_page_is_read_to_within_its_loss()
    {
        var ramp = DenseTensor.FromFunction([16, 24], i => (4 * i[0]) + (5 * i[1]));
        TensorFile.Read(Save("x.tif", ByLibTiff(At("x.tif"), ramp, Compression.JPEG)))
            .Dense.RelativeError(ramp).Should().BeLessThan(0.02);
    }

    [Theory]
    [InlineData("""{"shape": [2, 3, 4], "truncated": true}""")]
    [InlineData("ImageJ=1.53\nimages=2\nslices=2\n")]
    public void A_stack_that_lists_one_page_is_read_whole(string description)
    {
        ShouldHold(TensorFile.Read(Save("x.tif", Truncated((270, "A remark"), (270, description)))), Counting);
        ShouldRefuse(
            Save("x.tif", Truncated((270, description.Replace('2', '9') + "\nimages=90"), (259, Deflate))),
            "the others are not there");
    }

    [Fact]
    public void A_MetaMorph_stack_is_read_whole() =>
        ShouldHold(TensorFile.Read(Save("x.stk", Truncated((33629, new uint[2])))), Counting);

    [Theory]
    [InlineData(259, 50000, "Zstandard compression")]
    [InlineData(259, 34887, "LERC compression")]
    [InlineData(258, 24, "numbers of 24 bits")]
    [InlineData(262, 6, "YCbCr")]
    public void What_is_sound_but_not_read_is_named(int tag, int value, string feature) =>
        ShouldRefuse(Save("x.tif", TiffBytes.File(Of(First, (tag, value)))), $"not read: {feature}*gdal_translate");

    [Theory]
    [InlineData(6, 3, 4)]
    [InlineData(2, 3, 3, 4)]
    public void A_hyperstack_comes_back_as_one(params int[] shape)
    {
        const string Description =
            "ImageJ=1.53\nimages=6\nchannels=3\nframes=2\nhyperstack=true\nunit=micron\nfinterval=2.5\nmax=9\n";
        var source = TensorFile.Read(
            Save("in.tif", TiffBytes.File([Of(First, (270, Description)), .. Enumerable.Repeat(Of(First), 5)])),
            new() { Shape = shape });
        TensorFile.Write(At("out.tif"), 0.5 * source.Dense, like: source);
        using var tiff = Tiff.Open(At("out.tif"), "r");
        tiff.NumberOfDirectories().Should().Be(6);
        tiff.GetField(TiffTag.IMAGEDESCRIPTION)[0].ToString().Split('\n').Should().Contain(
            ["images=6", "frames=2", "channels=3", "hyperstack=true", "unit=micron", "finterval=2.5"]).And.NotContain("max=9");
        ShouldHold(TensorFile.Read(At("out.tif"), new() { Shape = shape }), 0.5 * source.Dense);
    }

    [Fact]
    public void Tifffile_reads_five_modes_as_a_hyperstack_and_a_map_with_its_place()
    {
        Save("five.tif", DenseTensor.FromFunction([2, 3, 4, 5, 6], i => i.Sum() / 2.0));
        var map = TensorFile.Read(Save("in.tif", TiffBytes.File(Of(First, [.. Place, (42113, "5")]))));
        TensorFile.Write(At("map.tif"), map);
        Python.Run("""
            import numpy as np, tifffile
            stack, file = tifffile.TiffFile('five.tif').series[0], tifffile.TiffFile('map.tif')
            assert (stack.kind.lower(), stack.axes) == ('imagej', 'TZCYX')
            np.testing.assert_array_equal(stack.asarray(), np.indices((2, 3, 4, 5, 6)).sum(0) / 2)
            np.testing.assert_array_equal(file.asarray(), np.arange(12).reshape(3, 4))
            assert file.geotiff_metadata == tifffile.TiffFile('in.tif').geotiff_metadata and file.pages[0].nodata == 5
            """, Folder);
    }
}
