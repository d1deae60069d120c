using System.Text.Json.Nodes;
using static BayesTucker.Cli.Tests.Released.ReleaseTests;

namespace BayesTucker.Cli.Tests.Released;

/// <summary>Models of format 2 still do what they did. BayesTucker.IO.Tests/Fixtures/released/make.py made the files.</summary>
public class SecondFormatTests : ToolTests
{
    /// <summary>The neighbour models solve for their predictions, and vectors of another width round otherwise.</summary>
    private const double Rounding = 1e-9;

    public static TheoryData<string> Blends =>
        ["series", "series-log", "series-regimes", "line-and-average", "field", "field-local"];

    [Theory]
    [MemberData(nameof(Blends))]
    [InlineData("blocks")]
    public void The_tool_exports_what_the_release_did(string name)
    {
        File.Copy(Fixture($"{name}.npz"), At("model.npz"));
        Succeed("export model.npz --out mean.npy --std std.npy");
        ShouldBeAsExported(name, Read("mean.npy"), Read("std.npy"));
    }

    [Theory]
    [MemberData(nameof(Blends))]
    [InlineData("blocks")]
    public void A_model_that_is_saved_again_predicts_and_warns_as_before(string name)
    {
        var (released, description) = ModelFile.Load(Fixture($"{name}.npz"));
        released.SaveAs(At("again.npz"), description);
        var again = ModelFile.Load(At("again.npz")).Estimate;
        ShouldBeAsExported(name, again.Reconstruct(), again.PredictStd());
        again.WarningDetails.Should().Equal(released.WarningDetails);
        again.Draw(1).Single().ToArray().Should().Equal(released.Draw(1).Single().ToArray());
    }

    [Theory]
    [InlineData("series", "series")]
    [InlineData("series-log", "series")]
    [InlineData("series-regimes", "series")]
    [InlineData("line-and-average", "interpolation")]
    [InlineData("line-and-average", "average")]
    [InlineData("field", "field")]
    [InlineData("field-local", "field")]
    public void A_blend_keeps_the_weight_of_its_member(string name, string member) =>
        ModelFile.Load(Fixture($"{name}.npz")).Blend.Tests[0].Trials.Single(trial => trial.Name == member).Weight
            .Should().BeGreaterThan(0.1);

    [Theory]
    [MemberData(nameof(Blends))]
    public void A_blend_takes_new_rows_and_keeps_its_old_fills_within_their_error_bars(string name)
    {
        var (data, mean, std) = (Exported(name, "data"), Exported(name, "mean"), Exported(name, "std"));
        File.Copy(Fixture($"{name}.npz"), At("model.npz"));
        TensorFile.Write(At("all.npy"), data);
        var added = Json("update model.npz all.npy --threads 1 --model model.npz")["added"];
        Integers(added[0]).Should().Equal(Enumerable.Range(mean.Shape[0], data.Shape[0] - mean.Shape[0]));

        Succeed("export model.npz --out mean.npy");
        var updated = Read("mean.npy");
        updated.Shape.Should().Equal(data.Shape);
        updated.ToArray().Should().OnlyContain(value => double.IsFinite(value));
        var moves = SparseTensor.FromDense(mean).Entries().Where(entry => double.IsNaN(data[entry.Index]))
            .Select(gap => Math.Pow((updated[gap.Index] - gap.Value) / std[gap.Index], 2));
        Math.Sqrt(moves.Average()).Should().BeLessThan(1);
    }

    [Fact]
    public void Blocks_keep_their_grid_and_say_why_they_cannot_be_updated()
    {
        File.Copy(Fixture("blocks.npz"), At("model.npz"));
        var info = Json("info model.npz");
        Integers(info["blockSize"]).Should().Equal(8, 7, 7);
        Succeed("export model.npz --out all.npy");
        ShouldRefuse("update model.npz all.npy", "keeps no factors");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Components_measure_new_samples_and_warn_as_the_release_did(bool isSavedAgain)
    {
        File.Copy(Fixture("components.npz"), At("model.npz"));
        File.Copy(Fixture("components.new.npy"), At("new.npy"));
        if (isSavedAgain)
        {
            ComponentFile.Save(At("model.npz"), ComponentFile.Load(Fixture("components.npz")));
        }

        var released = JsonNode.Parse(File.ReadAllText(Fixture("components.exported.json")));
        Figures(Json("quantify model.npz new.npy")["samples"]).Should().Equal(Figures(released["samples"]), IsClose);

        var (components, _, lines) = ComponentFile.Load(At("model.npz"));
        components.Warnings.Concat(lines[0].Warnings).Should().Equal(released["warnings"].AsArray().GetValues<string>());
        components.WarningDetails.Concat(lines[0].WarningDetails).Select(warning => warning.Code)
            .Should().Equal("empty-slices", "one-standard");
    }

    private static IEnumerable<double> Figures(JsonNode samples) =>
        from sample in samples.AsArray()
        let dye = sample["concentrations"][0]
        from figure in (JsonNode[])
            [.. sample["amounts"].AsArray(), .. sample["std"].AsArray(), sample["novelty"], dye["value"], dye["low"], dye["high"]]
        select (double)figure;

    private static bool IsClose(double actual, double expected) =>
        Math.Abs(actual - expected) <= Rounding * Math.Max(Math.Abs(expected), 1);

    private static DenseTensor Exported(string name, string variable) =>
        TensorFile.Read(Fixture($"{name}.exported.npz"), new ReadOptions { Variable = variable }).Dense;

    private static void ShouldBeAsExported(string name, DenseTensor mean, DenseTensor std)
    {
        mean.Shape.Should().Equal(Exported(name, "mean").Shape);
        mean.ToArray().Should().Equal(Exported(name, "mean").ToArray(), IsClose);
        std.ToArray().Should().Equal(Exported(name, "std").ToArray(), IsClose);
    }
}
