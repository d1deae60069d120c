using BayesTucker.IO.Pictures;
using BitMiracle.LibTiff.Classic;
using static BayesTucker.IO.Tests.TiffBytes;

namespace BayesTucker.IO.Tests;

public class MapTests : FileTests
{
    private const string Scaled = """
        <GDALMetadata>
          <Item name="SCALE" sample="0" role="scale">0.5</Item><Item name="OFFSET" sample="1" role="offset">-100</Item>
          <Item name="DESCRIPTION" sample="0" role="description">red &amp;amp; more</Item>
          <Item name="DESCRIPTION" sample="1" role="description">nir</Item>
        </GDALMetadata>
        """;

    /// <summary>Two bands that are never zero.</summary>
    private static readonly DenseTensor Bands = DenseTensor.FromFunction([6, 5, 2], i => 1 + (20 * i[0]) + (3 * i[1]) + i[2]);

    private static readonly DenseTensor Valid = DenseTensor.FromFunction([6, 5], i => i[0] == i[1] ? 0 : 1);

    private static readonly DenseTensor Masked = DenseTensor.FromFunction([6, 5, 2], i => i[0] == i[1] ? double.NaN : Bands[i]);

    private static readonly TiffBytes Mask = Of(Valid, (254, 4), (262, 4)) with { Bits = 1, Compression = Deflate };

    /// <summary>A sparse, scaled and masked map, for the tests that damage files.</summary>
    internal static byte[] Elaborate => TiffBytes.File(
        new TiffBytes
        {
            Pixels = DenseTensor.FromFunction([1, 6, 5, 2], i => i[1] < 3 ? double.NaN : Bands[i[1], i[2], i[3]]),
            Fields = [.. Place, (42112, Scaled), (42113, "0")],
            Compression = Lzw,
            Predictor = 2,
        },
        Mask);

    [Theory]
    [InlineData("-9999", -9999)]
    [InlineData(" -9999.900 ", -9999.9)]
    [InlineData("-inf", double.NegativeInfinity)]
    [InlineData("1.#INF", double.PositiveInfinity)]
    [InlineData("-3.40282e+38", float.MinValue)]
    [InlineData("3,4028234663852886e+038", float.MaxValue)]
    [InlineData("-1.79769313486232e+308", float.MinValue)]
    public void Every_spelling_of_no_data_marks_the_gaps(string text, double stored) => ShouldHold(
        Read(Of(new DenseTensor([stored, 1, 2, -1e38f], [2, 2]), (42113, text)) with { Format = Real, Bits = 32 }),
        new DenseTensor([double.NaN, 1, 2, -1e38f], [2, 2]));

    [Fact]
    public void Gaps_are_found_before_each_band_is_scaled()
    {
        var map = TensorFile.Read(Save("x.tif", Elaborate));
        ShouldHold(
            map, DenseTensor.FromFunction([6, 5, 2], i => i[0] < 3 ? double.NaN : i[2] == 0 ? Masked[i] / 2 : Masked[i] - 100));
        map.Modes[2].Labels.Should().Equal("red & more", "nir");

        TensorFile.Write(At("back.tif"), map);
        TensorFile.List(At("back.tif"))[0].ToString().Should().Contain("uint16");
        ShouldHold(TensorFile.Read(At("back.tif")), map.Dense);
        TensorFile.Read(At("back.tif")).Modes[2].Labels.Should().Equal("red & more", "nir");
    }

    [Fact]
    public void A_map_that_shows_zero_as_white_keeps_its_numbers() =>
        ShouldHold(Read(Of(Valid, [.. Place, (262, 0)]) with { Bits = 8 }), Valid);

    [Fact]
    public void A_sparse_map_without_no_data_has_zeros_and_says_so()
    {
        var map = Read(Of(DenseTensor.FromFunction([6, 5], i => i[0] < 3 ? double.NaN : 7)));
        ShouldHold(map, DenseTensor.FromFunction([6, 5], i => i[0] < 3 ? 0 : 7));
        map.Notes.Should().ContainMatch("*leaves out: 15*--missing*");
    }

    [Fact]
    public void A_mask_may_lie_in_the_file_or_beside_it()
    {
        var overview = Of(new DenseTensor([0, 0], [1, 2]), (254, 1));
        ShouldHold(Read(Of(Bands), overview, Mask, overview with { Fields = [(254, 5)] }), Masked);
        Save("x.tif.msk", TiffBytes.File(Of(Valid)));
        ShouldHold(Read(Of(Bands)), Masked);
        Save("x.tif.msk", TiffBytes.File(overview));
        ShouldRefuse(At("x.tif"), "another size");
    }

    [Theory]
    [InlineData(5e5, 0)]
    [InlineData(6e5, 1)]
    public void A_given_mask_that_lies_elsewhere_gets_a_note(double east, int notes)
    {
        string mask = Save("mask.tif", TiffBytes.File(Of(Valid, [(33922, new[] { 0, 0, 0, east, 4e6, 0 }), .. Place])));
        var map = TensorFile.Read(Save("x.tif", TiffBytes.File(Of(Bands, Place))), new() { Mask = mask });
        ShouldHold(map, Masked);
        map.Notes.Count(note => note.Contains("pixel by pixel", StringComparison.Ordinal)).Should().Be(notes);
    }

    [Fact]
    public void Opacity_masks_a_map_but_not_a_picture_and_never_hides_a_fill()
    {
        var pixels = DenseTensor.FromFunction([6, 5, 2], i => i[2] == 0 ? Bands[i] : 255 * Valid[i[0], i[1]]);
        (int, object) alpha = (338, new ushort[] { 2 });
        ShouldHold(Read(Of(pixels, alpha)), pixels);
        var map = Read(Of(pixels, [.. Place, alpha]));
        ShouldHold(map, DenseTensor.FromFunction([6, 5, 2], i => i[2] == 0 ? Masked[i] : pixels[i]));
        TensorFile.Write(At("out.tif"), pixels, like: map);
        ShouldHold(TensorFile.Read(At("out.tif")), pixels);
    }

    [Fact]
    public void The_files_beside_a_map_give_its_place_and_its_scale()
    {
        Save("x.tfw", "30\r\n0\r\n0\r\n-30\r\n500015\r\n3999985\r\n");
        Save("x.tif.aux.xml", """
            <PAMDataset><PAMRasterBand band="2"><NoDataValue>2</NoDataValue><Scale>10</Scale></PAMRasterBand></PAMDataset>
            """);
        var map = Read(Of(Bands));
        ShouldHold(
            map, DenseTensor.FromFunction([6, 5, 2], i => i[2] == 0 ? Bands[i] : Bands[i] == 2 ? double.NaN : 10 * Bands[i]));
        Corner(map).Should().Equal(5e5, 4e6);
    }

    [Fact]
    public void A_result_keeps_the_place_and_no_fill_becomes_a_gap()
    {
        var map = Read(Of(Bands, [.. Place, (42113, "0")]));
        TensorFile.Write(At("out.tif"), DenseTensor.FromFunction([6, 5, 2], i => Bands[i] - 0.8), like: map);
        ShouldHold(TensorFile.Read(At("out.tif")), DenseTensor.FromFunction([6, 5, 2], i => Math.Max(1, Bands[i] - 1)));
        foreach (int tag in Place.Select(field => field.Item1).Append(42113))
        {
            Field("out.tif", tag).Should().Equal(Field("x.tif", tag)).And.NotBeEmpty();
        }
    }

    [Theory]
    [InlineData(true, 1)]
    [InlineData(false, 1.0 / 256)]
    public void Error_bars_are_not_rounded_and_a_zero_is_no_gap(bool isDeclared, double size)
    {
        var map = Read(Of(Bands, [.. Place, (42113, "0")]));
        var std = DenseTensor.FromFunction([6, 5, 2], i => i.Sum() == 0 ? 0 : size * (Bands[i] + 0.25));
        TensorFile.Write(At("std.tif"), std, like: isDeclared ? map.DescribingStd() : map);
        ShouldHold(TensorFile.Read(At("std.tif")), std);
    }

    [Fact]
    public void A_crop_moves_the_corner_and_scattered_rows_have_no_place()
    {
        var map = Read(Of(Bands, Place));
        Corner(map.Select("row", ["2..4"]).Select("column", ["1..3"]).Select("channel", ["1"]))
            .Should().Equal(500_030, 3_999_940);
        var scattered = map.Without("row", ["2"]);
        Corner(scattered).Should().BeEmpty();
        scattered.Notes.Should().ContainMatch("*no place*");
    }

    [Fact]
    public void A_saved_model_keeps_the_place_of_a_map_of_many_bands()
    {
        var map = Read(Of(
            DenseTensor.FromFunction([6, 5, 7], i => (1 + i[0]) * (2 + i[1]) * (3 + i[2])), [.. Place, (42113, "nan")]));
        Tucker.Complete(map, new TuckerOptions { MaxRank = [2] }).SaveAs(At("model.npz"), map);
        ModelFile.Load(At("model.npz")).Description.Annotations.Raster.Should().BeEquivalentTo(map.Annotations.Raster);
        Corner(ModelFile.Load(At("model.npz")).Description).Should().Equal(5e5, 4e6);
    }

    [Fact]
    public void A_folder_of_maps_becomes_the_bands_of_one_and_reads_back_the_same()
    {
        Directory.CreateDirectory(At("maps"));
        foreach (string month in new[] { "april", "may" })
        {
            Save($"maps/{month}.tif", TiffBytes.File(Of(month.Length * Valid, Place)));
            Save($"maps/{month}.tif.ovr", TiffBytes.File(Of(Valid)));
            Save($"maps/{month}.tif.aux.xml", "<PAMDataset/>");
        }

        var series = TensorFile.Read(At("maps"));
        Corner(series).Should().Equal(5e5, 4e6);
        Field("corner.tif", (int)TiffTag.SAMPLESPERPIXEL).Should().Equal(2, 0);
        var back = TensorFile.Read(At("corner.tif"));
        ShouldHold(back, DenseTensor.FromFunction([2, 6, 5], i => (5 - (2 * i[0])) * Valid[i[1], i[2]]));
        back.Modes[0].Labels.Should().Equal("april", "may");

        Save("maps/may.tif", TiffBytes.File(Of(Valid, Place[0], (33922, new double[6]))));
        TensorFile.Read(At("maps")).Notes.Should().ContainMatch("may.tif does not lie where april.tif does*");
        Corner(TensorFile.Read(At("maps"))).Should().BeEmpty();
    }

    private TensorData Read(params TiffBytes[] pages) => TensorFile.Read(Save("x.tif", TiffBytes.File(pages)));

    private byte[] Field(string name, int tag)
    {
        using var stream = System.IO.File.OpenRead(At(name));
        return TiffPage.All(stream)[0].Bytes((TiffTag)tag);
    }

    /// <summary>The x and y of the tie point in a file that is written from some data.</summary>
    private double[] Corner(TensorData data)
    {
        TensorFile.Write(At("corner.tif"), data);
        return [.. Field("corner.tif", 33922).Chunk(8).Select(bytes => BitConverter.ToDouble(bytes)).Skip(3).Take(2)];
    }
}
