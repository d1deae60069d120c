namespace BayesTucker.Cli.Tests;

/// <summary>Whatever a verb makes of a model with a domain is empty outside it, and only there.</summary>
public class DomainTests : ToolTests
{
    public DomainTests()
    {
        TensorFile.Write(At("sea.npy"), DenseTensor.FromFunction(Shape[1..], i => IsSea(i) ? 1 : 0));
        TensorFile.Write(At("early.npy"), DenseTensor.FromFunction([8, .. Shape[1..]], i => Gappy[i]));
        TensorFile.Write(At("late.npy"), DenseTensor.FromFunction([2, .. Shape[1..]], i => Gappy[8 + i[0], i[1], i[2]]));
        TensorFile.Write(At("last.npy"), DenseTensor.FromFunction(Shape[1..], i => Gappy[9, i[0], i[1]]));
        Succeed("complete early.npy --domain sea.npy --model model.npz");
    }

    [Theory]
    [InlineData("export model.npz --out out.npy")]
    [InlineData("export model.npz --std out.npy --report out.html --factors factors.csv")]
    [InlineData("draw model.npz --count 3 --out out.npy")]
    [InlineData("draw model.npz --count 3 --data early.npy --out out.npy")]
    [InlineData("draw model.npz --count 1 --data early.npy --domain sea.npy --out out.npy")]
    [InlineData("project model.npz late.npy --out out.npy")]
    [InlineData("project model.npz late.npy --domain sea.npy --out out.npy")]
    [InlineData("project model.npz last.npy --mode 0 --out out.npy")]
    [InlineData("project model.npz last.npy --mode 0 --domain sea.npy --std out.npy")]
    [InlineData("update model.npz gappy.npy --out out.npy")]
    [InlineData("update model.npz gappy.npy --domain sea.npy --out out.npy")]
    [InlineData("forecast gappy.npy --mode 0 --domain sea.npy --out out.npy")]
    public void A_result_is_empty_on_land(string command)
    {
        Succeed(command);
        ShouldBeEmptyOnLand(Read("out.npy"));
    }

    [Theory]
    [InlineData("gappy.nc", "draws.nc")]
    [InlineData("gappy.csv", "draws.csv")]
    public void Draws_are_written_in_the_format_of_the_data(string input, string output)
    {
        TensorFile.Write(At("gappy.nc"), new TensorData(Gappy, Modes));
        Succeed($"complete {input} --domain sea.npy --model labelled.npz");
        Succeed($"draw labelled.npz --count 2 --out {output}");
        Read(output).Shape.Should().Equal([2, .. Shape]);
        ShouldBeEmptyOnLand(Read(output));
    }

    [Fact]
    public void An_updated_model_keeps_the_domain()
    {
        Succeed("update model.npz gappy.npy --model next.npz");
        ((int)Json("info next.npz")["shape"][0]).Should().Be(10);
        Succeed("export next.npz --out out.npy");
        ShouldBeEmptyOnLand(Read("out.npy"));
    }

    [Fact]
    public void Readings_on_land_are_left_out_of_new_slices()
    {
        int atSea = SparseTensor.FromDense(Read("late.npy")).Entries().Count(entry => IsSea(entry.Index));
        ((int)Json("project model.npz late.npy")["observed"]).Should().Be(atSea);
    }

    [Fact]
    public void Slices_that_are_new_along_the_map_have_no_domain()
    {
        TensorFile.Write(At("strip.npy"), DenseTensor.FromFunction([8, 12, 3], i => Gappy[i[0], i[1], 9 + i[2]]));
        Succeed("project model.npz strip.npy --out out.npy");
        Read("out.npy").ToArray().Should().OnlyContain(value => double.IsFinite(value));
    }

    [Fact]
    public void An_entry_on_land_has_no_prediction()
    {
        var predictions = Json("predict model.npz 1,0,0 1,9,9 --draws 2")["predictions"];
        var land = predictions[0];
        new[] { land["mean"], land["std"], land["draws"][1] }.Should().OnlyContain(value => value == null);
        ((double)predictions[1]["mean"]).Should().BeApproximately(Truth[1, 9, 9], 3 * NoiseStd);
        Succeed("predict model.npz 1,0,0").TrimEnd().Should().EndWith("1,0,0,NaN,NaN");
    }

    private static bool IsSea(int[] index) => index[^2] + index[^1] > 4;

    private static void ShouldBeEmptyOnLand(DenseTensor result) =>
        DenseTensor.FromFunction([.. result.Shape], i => double.IsFinite(result[i]) == IsSea(i) ? 0 : 1).ToArray().Sum()
            .Should().Be(0, "each entry at sea has a value, and none on land");
}
