namespace BayesTucker.Cli.Tests;

public class NewSampleTests : ToolTests
{
    private static readonly TuckerModel Model = Tucker.Decompose(Days(Noisy, 0, 9));
    private static readonly DenseTensor Later = Days(Gappy, 9, 3);

    public NewSampleTests()
    {
        ModelFile.Save(
            At("model.npz"), Model, new TensorData(Days(Noisy, 0, 9), [Modes[0], new("day", Modes[1].Labels.Take(9)), Modes[2]]));
        TensorFile.Write(At("later.npy"), Later);
        TensorFile.Write(At("earlier.npy"), Days(Gappy, 0, 9));
    }

    [Fact]
    public void Project_finds_the_new_mode_and_writes_what_the_library_gives()
    {
        var expected = Tucker.Project(Model, Later, 1);

        var json = Json("project model.npz later.npy --out filled.npy --std std.npy --scores scores.csv");

        RmsError(Read("filled.npy"), expected.Estimate.Fill(Later)).Should().Be(0);
        RmsError(Read("std.npy"), expected.Estimate.PredictStd()).Should().Be(0);
        json["slices"].AsArray().Select(slice => (double)slice["novelty"]).Should().Equal(expected.Novelty);
        File.ReadAllLines(At("scores.csv"))
            .Should().HaveCount(4).And.StartWith("day,novelty,scoreDistance,component0,component1,std0,std1");
    }

    [Fact]
    public void A_table_may_leave_labels_out_and_have_its_columns_in_another_order()
    {
        var kept = DenseTensor.FromFunction([10, 3, 14], i => i[0] % 3 == 0 || i[2] < 2 ? double.NaN : Later[i]);
        var rows = SparseTensor.FromDense(kept).Entries().Reverse().Select(e => FormattableString.Invariant(
            $"{Modes[2].Labels[e.Index[2]]},{Modes[0].Labels[e.Index[0]]},{Modes[1].Labels[9 + e.Index[1]]},{e.Value}"));
        File.WriteAllLines(At("later.csv"), rows.Prepend("hour,site,day,value"));

        var json = Json("project model.npz later.csv --denoise --out filled.npy");

        RmsError(Read("filled.npy"), Model.Project(kept, 1).Model.Reconstruct()).Should().BeLessThan(1e-12);
        ((string)json["slices"][0]["label"]).Should().Be("2024-03-10");
    }

    [Fact]
    public void Draw_stacks_imputations_along_a_first_mode()
    {
        Succeed("draw model.npz --data earlier.npy --count 3 --seed 4 --out draws.npy");
        Read("draws.npy").Shape.Should().Equal(3, 10, 9, 14);
        Read("draws.npy").ToArray()
            .Should().Equal(Model.Impute(Read("earlier.npy"), 3, seed: 4).SelectMany(copy => copy.ToArray()));
    }

    [Fact]
    public void Predict_adds_joint_draws() =>
        Json("predict model.npz 1,2,3 --index-base 0 --draws 4 --seed 2")["predictions"][0]["draws"].AsArray()
            .Select(draw => (double)draw)
            .Should().Equal(Model.Draw([[1, 2, 3]], 4, seed: 2).Select(draw => draw[0]));

    [Theory]
    [InlineData("project model.npz earlier.npy", "Give --mode")]
    [InlineData("project model.npz later.npy --mode site", "may differ only in site")]
    [InlineData("project model.npz gappy.csv --mode site", "no day called '2024-03-10'")]
    [InlineData("project model.npz later.npy --scores scores.npy", ".csv or .tsv")]
    [InlineData("project model.npz later.npy --out later.npy", "an input")]
    [InlineData("draw model.npz --out draws.npy --count 2000000000", "Lower --count")]
    [InlineData("draw model.npz --out draws.npy --data later.npy", "shape is 10 × 3 × 14")]
    [InlineData("predict model.npz 1,2,3 --index-base 0 --draws 2000000000", "at most")]
    public void Bad_requests_are_refused(string command, string cause) => ShouldRefuse(command, cause);

    private static DenseTensor Days(DenseTensor x, int first, int count) =>
        DenseTensor.FromFunction([10, count, 14], i => x[i[0], first + i[1], i[2]]);
}
