using System.Text;

namespace BayesTucker.IO.Tests.Models;

public class TuckerTensorFileTests : ModelTests
{
    private static readonly DenseTensor Whole = Noisy([7, 8, 9], missing: 0);

    [Fact]
    public void A_Tucker_tensor_loads_bit_for_bit_with_its_labels()
    {
        foreach (var tensor in (TuckerTensor[])[ClassicTucker.Hosvd(Whole, [2, 3, 4]), Tucker.Compress(Whole, 0.01), Model])
        {
            tensor.SaveAs(At("small.npz"), Labelled);
            var loaded = ModelFile.LoadTuckerTensor(At("small.npz"));
            loaded.Should().BeOfType(tensor.GetType());
            loaded.ToString().Should().Be(tensor.ToString());
            loaded.Reconstruct().ToArray().Should().Equal(tensor.Reconstruct().ToArray());
            ModelFile.LoadDescription(At("small.npz")).Modes[0].Labels.Should().Equal(Labelled.Modes[0].Labels);
        }
    }

    [Theory]
    [InlineData("npy")]
    [InlineData("nii")]
    public void A_file_that_passes_the_memory_limit_is_compressed_and_written_back(string extension)
    {
        var data = Noisy([40, 30, 50], missing: 0);
        using var file = DiskTensor.Open(Save($"large.{extension}", data));
        var small = Tucker.Compress(file.Source, 0.01, new() { MemoryLimit = sizeof(double) * data.Length / 2 });
        TensorFile.WriteReconstruction(At($"back.{extension}"), small, file.Description);

        small.Rank.Should().Equal(3, 3, 3);
        TensorFile.Read(At($"back.{extension}")).ToDense().RelativeError(data).Should().BeLessThan(0.01);
    }

    [Fact]
    public void A_gap_in_a_column_major_file_is_named_by_its_own_index()
    {
        using var file = DiskTensor.Open(Save("gap.nii", Counting.Map(value => value == 23 ? double.NaN : value)));
        file.Invoking(disk => Tucker.Compress(disk.Source, 0.1)).Should().Throw<ArgumentException>().WithMessage("*(1, 2, 3)*");
    }

    [Theory]
    [InlineData("\"rank\":[2,3,4]", "\"rank\":[2,3]", "rank")]
    [InlineData("\"rank\":[2,3,4]", "\"rank\":[2,3,5]", "core has a shape")]
    [InlineData("\"shape\":[7,8,9]", "\"shape\":[7,8,10]", "factor2 has a shape")]
    [InlineData("\"relativeError\":null", "\"relativeError\":-1", "relative error")]
    public void A_changed_manifest_is_refused_by_name(string before, string after, string cause)
    {
        string path = At("small.npz");
        ClassicTucker.Hosvd(Whole, [2, 3, 4]).SaveAs(path);
        Replace(path, "manifest.json", Encoding.UTF8.GetBytes(ManifestOf(path).Replace(before, after)));
        path.Invoking(name => ModelFile.LoadTuckerTensor(name)).Should().Throw<TensorFormatException>().WithMessage($"*{cause}*");
    }
}
