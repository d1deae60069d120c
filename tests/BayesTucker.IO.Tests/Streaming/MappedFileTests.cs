using System.Buffers.Binary;
using BayesTucker.Blocks;
using BayesTucker.Datasets;
using BayesTucker.IO.NumPy;
using BayesTucker.IO.Streaming;
using CsCheck;

namespace BayesTucker.IO.Tests.Streaming;

public class MappedFileTests : FileTests
{
    [Fact]
    public void An_input_that_shrinks_is_named()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows does not let a mapped file shrink.");
        using var file = DiskTensor.Open(Save("x.npy", DenseTensor.FromFunction([20, 20, 20], i => i.Sum())));
        using (var other = new FileStream(At("x.npy"), FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
        {
            other.SetLength(200);
        }

        FluentActions.Invoking(() => file.Decompose())
            .Should().Throw<TensorFormatException>().WithMessage("*x.npy became shorter*");
    }

    [Theory]
    [InlineData("x.npy")]
    [InlineData("x.nii")]
    public void Boxes_that_are_written_make_the_ordinary_file_and_are_read_back(string name) =>
        ForAll(Gen.Select(Gen.Int[1, 6].Array[2, 4], Gen.Int[1, 5]), 30, ((int[] Shape, int Size) drawn) =>
        {
            static double Entry(int[] index) => index.Aggregate(0.5, (sum, k) => (10 * sum) + k);
            static double[] Entries(Box box) => [.. Enumerable.Range(0, box.Length).Select(i => Entry(box.IndexOf(i)))];
            var grid = new BlockGrid(drawn.Shape, new BlockOptions { Size = [drawn.Size] });
            Box[] boxes = [.. Enumerable.Range(0, grid.Count).Select(grid.Owned)];
            using (var output = MappedOutput.Create(At(name), drawn.Shape, null))
            {
                Array.ForEach(boxes, box => output.Write(box, Entries(box)));
                output.Commit();
            }

            string ordinary = Save("ordinary-" + name, DenseTensor.FromFunction(drawn.Shape, Entry));
            File.ReadAllBytes(At(name)).Should().Equal(File.ReadAllBytes(ordinary));
            using var input = MappedInput.Open(ordinary);
            boxes.Should().AllSatisfy(box => Read(input, box).Should().Equal(Entries(box)));
        });

    [Theory]
    [InlineData("scaled.nii")]
    [InlineData("scaled2.nii")]
    public void Scaled_integers_of_either_byte_order_are_read_with_a_mask_and_a_missing_value(string name)
    {
        string mask = Save("mask.npy", DenseTensor.FromFunction([2, 3, 4], i => i is [1, 2, 1] ? 0 : 1));
        using var input = MappedInput.Open(Fixture(name), new ReadOptions { Mask = mask, Missing = 18 });
        Read(input, new Box([1, 1, 1], [1, 2, 2])).Should().Equal(17, double.NaN, double.NaN, 22);
        input.Geometry.VoxelSize.Should().Equal(3, 2, 4);
    }

    [Theory]
    [InlineData("managed")]
    [InlineData("Math.NET")]
    public void Doubles_that_are_fitted_in_their_map_give_the_fit_of_an_array(string backend)
    {
        var random = new Random(1);
        var data =
            DenseTensor.FromFunction([9, 70, 80], i => (Math.Sin(i[0] + i[1]) * Math.Cos(i[2])) + (0.1 * random.NextDouble()));
        var options = new TuckerOptions { Backend = backend == "managed" ? ComputeBackend.Managed : ComputeBackend.MathNet };
        using var disk = DiskTensor.Open(Save("x.npy", data));
        disk.Decompose(options).Reconstruct().ToArray().Should().Equal(Tucker.Decompose(data, options).Reconstruct().ToArray());
    }

    [Fact]
    public void A_map_is_used_in_place_only_if_its_bytes_are_the_entries()
    {
        var data = DenseTensor.FromFunction([2, 3, 4], i => (12 * i[0]) + (4 * i[1]) + i[2]);
        string path = Save("x.npy", data);
        using MappedInput plain = MappedInput.Open(path), scaled = MappedInput.Open(Fixture("scaled.nii"));
        using var coded = MappedInput.Open(path, new() { Missing = 5 });
        using var masked = MappedInput.Open(path, new() { Mask = path });
        using var turned = MappedInput.Open(Save("x.nii", data));

        plain.InPlace(4, 3).Value.ToArray().Should().Equal(4, 5, 6);
        turned.Reversed.InPlace(0, 3).Value.ToArray().Should().Equal(0, 12, 4);
        new[] { scaled.Reversed, coded, masked, turned }.Should().AllSatisfy(input => input.InPlace(4, 3).Should().BeNull());
    }

    [Fact]
    public void Entries_past_two_to_the_31_are_found()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The file would not be sparse.");
        using (var file = File.Create(At("huge.npy")))
        {
            NpyHeader.Write(file, [3000, 1000, 1000], ">i2");
            file.Position += (2 * 3_000_000_000L) - 2;
            byte[] last = new byte[2];
            BinaryPrimitives.WriteInt16BigEndian(last, -300);
            file.Write(last);
        }

        using var input = MappedInput.Open(At("huge.npy"));
        Read(input, new Box([2998, 999, 998], [2, 1, 2])).Should().Equal(0, 0, 0, -300);
    }

    [Fact]
    public void An_output_that_is_not_committed_leaves_the_old_file_and_nothing_else()
    {
        using (var output = MappedOutput.Create(Save("x.npy", Counting), [2, 2], null))
        {
            output.Write(Box.Whole([2, 2]), [1, 2, 3, 4]);
        }

        ShouldHold(TensorFile.Read(Directory.GetFiles(Folder).Single()), Counting);
    }

    [Fact]
    public void A_truncated_or_compressed_file_is_refused()
    {
        string cut = Save("cut.npy", File.ReadAllBytes(Save("x.npy", Counting))[..^1]), packed = Save("x.nii.gz", Counting);
        FluentActions.Invoking(() => MappedInput.Open(cut)).Should().Throw<TensorFormatException>().WithMessage("*truncated*");
        FluentActions.Invoking(() => MappedInput.Open(packed)).Should().Throw<TensorFormatException>().WithMessage("*Gunzip*");
    }

    private static double[] Read(MappedInput input, Box box)
    {
        double[] values = new double[box.Length];
        input.Read(box, values);
        return values;
    }
}
