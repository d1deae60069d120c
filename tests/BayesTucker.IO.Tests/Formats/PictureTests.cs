using CsCheck;

namespace BayesTucker.IO.Tests;

public class PictureTests : FileTests
{
    [Theory]
    [InlineData("x.png", 256, 1, 2, 3, 4)]
    [InlineData("x.png", 65536, 1, 2, 3, 4)]
    [InlineData("x.bmp", 256, 1, 3, 4)]
    [InlineData("x.tif", 256, 1, 2, 3, 4, 5)]
    [InlineData("x.tif", 65536, 1, 3, 5)]
    [InlineData("x.tif", 1 << 24, 1, 3, 5)]
    public void Whole_levels_read_back_the_same(string name, int levels, params int[] channels) =>
        ForAll(Gen.Select(
            Gen.Int[2, 19].Array[2], Gen.Int[0, channels.Length - 1].Select(k => channels[k]), Gen.Int), 15, sample =>
        {
            var (size, last, random) = (sample.Item1, sample.Item2, new Random(sample.Item3));
            var picture = DenseTensor.FromFunction(last > 1 ? [.. size, last] : size, _ => random.Next(levels));
            ShouldHold(TensorFile.Read(Save(name, picture)), picture);
        });

    [Fact]
    public void Pillow_reads_what_we_write()
    {
        var colour = DenseTensor.FromFunction([2, 4, 3], i => Counting[i[0], i[2], i[1]]);
        var source = TensorFile.Read(Save("source.png", colour));
        var filled = DenseTensor.FromFunction([2, 4, 3], i => (20 * colour[i]) - 30.4);
        Array.ForEach(["c.png", "c.bmp", "c.tif"], name => TensorFile.Write(At(name), filled, like: source));
        Save("stack.tif", DenseTensor.FromFunction([2, 3, 4], i => i.Sum() == 0 ? double.NaN : Counting[i] / 4));
        Python.Run("""
            import numpy as np
            from PIL import Image, ImageSequence
            x = np.arange(24.).reshape(2, 3, 4)
            for name in 'c.png', 'c.bmp', 'c.tif':
                np.testing.assert_array_equal(Image.open(name), np.clip(20 * x.transpose(0, 2, 1) - 30, 0, 255))
            pages = [np.array(page) for page in ImageSequence.Iterator(Image.open('stack.tif'))]
            np.testing.assert_array_equal(pages, np.where(x > 0, x / 4, np.nan))
            """, Folder);
    }

    [Fact]
    public void Values_that_a_picture_would_lose_are_refused()
    {
        FluentActions.Invoking(() => Save("x.png", DenseTensor.FromFunction([2, 3, 4], i => Counting[i] / 23)))
            .Should().Throw<TensorFormatException>().WithMessage("*another scale*.tif*");
        FluentActions.Invoking(() => TensorFile.CheckWritable(At("x.bmp"), [5, 6, 7]))
            .Should().Throw<TensorFormatException>().WithMessage("*rows × columns*");
        Directory.GetFiles(Folder).Should().BeEmpty();

        var vast = DenseTensor.FromFunction([2, 3, 4, 2], i => 1e100 * (1 + i.Sum()));
        ShouldHold(TensorFile.Read(Save("x.tif", vast)), vast);
    }

    [Fact]
    public void An_ENVI_cube_is_opened_by_either_file_and_labelled_by_wavelength()
    {
        Save("x.raw.hdr",
            "ENVI\nsamples = 4\nlines = 3\nbands = 2\ndata type = 1\ninterleave = bsq\nwavelength = {\n 450.0,\n 500.5 }\n");
        ShouldRefuse(At("x.raw.hdr"), "only an ENVI header");
        Save("x.raw", [.. Counting.ToArray().Select(value => (byte)value)]);
        ShouldHold(TensorFile.Read(At("x.raw")), Counting);
        TensorFile.Read(At("x.raw.hdr")).Modes[0].Labels.Should().Equal("450", "500.5");
    }
}
