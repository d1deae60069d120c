using BayesTucker.IO.NumPy;

namespace BayesTucker.IO.Tests;

public class BinaryFormatTests : FileTests
{
    [Fact]
    public void A_MAT_array_with_one_size_is_a_column()
    {
        byte[] bytes = File.ReadAllBytes(Save("x.mat", DenseTensor.FromFunction([3, 1], i => i[0])));
        int[] words = [14, 72, 6, 8, 6, 0, 5, 4, 3, 0, 0x10001, 'x', 9, 24];
        byte[] variable = [.. words.SelectMany(BitConverter.GetBytes), .. new[] { 7.0, 8, 9 }.SelectMany(BitConverter.GetBytes)];
        ShouldHold(TensorFile.Read(Save("r.mat", [.. bytes[..128], .. variable])), new DenseTensor([7, 8, 9], [3, 1]));
    }

    [Theory]
    [InlineData("v6.mat", "study.scans.day1")]
    [InlineData("v7.mat", "study")]
    [InlineData("v7.mat", "T")]
    [InlineData("v7.mat", "T.data")]
    [InlineData("v7.mat", "S")]
    [InlineData("v6.mat", "D")]
    [InlineData("v73.mat", "T")]
    [InlineData("v73.mat", "S")]
    [InlineData("plain.h5", "/run/x")]
    [InlineData("plain.h5", "packed")]
    [InlineData("scaled.nii", null)]
    [InlineData("scaled2.nii", null)]
    [InlineData("packed.npz", null)]
    public void Arrays_written_by_other_programs_are_read(string file, string? variable) =>
        ShouldHold(TensorFile.Read(Fixture(file), new() { Variable = variable }), Counting, absent: 0);

    [Theory]
    [InlineData("v4.mat")]
    [InlineData("v7.mat")]
    public void A_sparse_matrix_stays_sparse(string file)
    {
        var data = TensorFile.Read(Fixture(file), new() { Variable = "sparse" });
        data.Sparse.Count.Should().Be(11);
        ShouldHold(data, DenseTensor.FromFunction([3, 4], i => (4 * i[0]) + i[1]), absent: 0);
    }

    [Fact]
    public void An_unfolded_array_is_folded_in_its_files_order()
    {
        ShouldHold(TensorFile.Read(Fixture("v4.mat"), new() { Variable = "unfolded", Shape = [2, 3, 4] }), Counting);
        ShouldHold(TensorFile.Read(Save("rows.npy", DenseTensor.Wrap(Counting.ToArray(), 2, 12)), new() { Shape = [2, 3, 4] }),
            Counting);
    }

    [Fact]
    public void A_PLS_Toolbox_data_set_gives_its_labels_and_scales()
    {
        var modes = TensorFile.Read(Fixture("v7.mat"), new() { Variable = "D" }).Modes;
        modes.Select(mode => mode.Name).Should().Equal("sample", "emission", "mode2");
        modes[0].Labels.Should().Equal("blank", "tea");
        modes[1].Labels.Should().Equal("250", "250.5", "251");
    }

    [Theory]
    [InlineData("v7.mat", null, "several arrays*--var*study.scans.day1 (2×3×4, int16)")]
    [InlineData("v7.mat", "z", "complex")]
    [InlineData("v7.mat", "c", "cell array")]
    [InlineData("v7.mat", "nothing", "no variable nothing")]
    [InlineData("v4.mat", "note", "text")]
    [InlineData("plain.h5", "z", "complex")]
    [InlineData("packed.npz", "pickled", "pickled Python objects")]
    public void What_is_not_one_real_array_is_refused_by_name(string file, string? variable, string cause) =>
        ShouldRefuse(Fixture(file), cause, new() { Variable = variable });

    [Theory]
    [InlineData("scaled.nii", "copy.nii.gz")]
    [InlineData("scaled2.nii", "copy.hdr")]
    public void An_images_geometry_is_carried_to_the_output(string file, string copy)
    {
        TensorFile.Write(At(copy), Counting, like: TensorFile.Read(Fixture(file)));
        TensorFile.Read(At(copy)).Geometry.Affine.ToRowMajorArray().Should()
            .Equal(0, -2, 0, 10, 3, 0, 0, -20, 0, 0, 4, 30, 0, 0, 0, 1);
    }

    [Fact]
    public void A_mask_and_a_sentinel_both_mark_gaps()
    {
        var options = new ReadOptions { Mask = Save("mask.mat", DenseTensor.FromFunction([2, 3, 4], i => i[2])), Missing = 5 };
        var expected = DenseTensor.FromFunction([2, 3, 4], i => i[2] == 0 || Counting[i] == 5 ? double.NaN : Counting[i]);
        ShouldHold(TensorFile.Read(Save("x.npy", Counting), options), expected);
    }

    [Fact]
    public void An_archive_keeps_several_arrays_and_a_manifest()
    {
        using var stream = new MemoryStream();
        using (var writer = new NpzWriter(stream))
        {
            writer.Add("core", Counting.Values, Counting.Shape);
            writer.Add("rank", [2.0, 3, 4], [3]);
            writer.AddText("manifest.json", """{"unit":"µg"}""");
        }

        using var reader = new NpzReader(stream);
        reader.Read("core").Values.Should().Equal(Counting.ToArray());
        reader.Read("rank").Values.Should().Equal(2, 3, 4);
        reader.ReadText("manifest.json").Should().Be("""{"unit":"µg"}""");
    }
}
