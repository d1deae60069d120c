using System.Text;
using System.Text.Json.Nodes;
using CsCheck;

namespace BayesTucker.IO.Tests.Models;

public class RegressionFileTests : ModelTests
{
    private static readonly ModeInfo Names = new("sample", ["a", "b", "c"]);

    private static readonly Lazy<SavedRegression> Learnt = new(() =>
    {
        var random = new Random(1);
        var x = DenseTensor.FromFunction([9, 8, 6], i => (i[0] * Math.Sin(i[1] + i[2])) + (0.1 * random.NextDouble()));
        var known = new KnownValues().WithQuantity("=dose", Enumerable.Range(0, 9).Select(i => i == 4 ? double.NaN : i))
            .WithClasses("half", Enumerable.Range(0, 9).Select(i => i == 4 ? null : i < 4 ? "@low" : "high"));
        return new(Tucker.Regress(x, known, new() { Folds = 4, Fit = new() { Threads = 1 } }), new TensorData(x));
    });

    [Fact]
    public void A_loaded_regression_predicts_bit_for_bit_and_keeps_its_validation()
    {
        var saved = Learnt.Value;
        var gappy = new TensorData(DenseTensor.FromFunction([9, 8, 6], i => i[1] < 6 ? double.NaN : saved.Description.Dense[i]));
        RegressionFile.Save(At("r.npz"), saved);

        var loaded = RegressionFile.Load(At("r.npz"));

        loaded.Predict(gappy).Should().BeEquivalentTo(saved.Predict(gappy), same => same.WithStrictOrdering());
        loaded.Regression.Result.Should().BeEquivalentTo(saved.Regression.Result, same => same.WithStrictOrdering());
        FluentActions.Invoking(() => ModelFile.Load(At("r.npz")))
            .Should().Throw<TensorFormatException>().WithMessage("*--apply*");
        FluentActions.Invoking(() => RegressionFile.Load(Saved()))
            .Should().Throw<TensorFormatException>().WithMessage("*no regression*");
    }

    [Fact]
    public void A_stream_carries_a_regression_with_the_slices_that_its_standards_lacked()
    {
        var whole = Learnt.Value.Description.Dense;
        var dead = new TensorData(DenseTensor.FromFunction([9, 8, 6], i => i[1] == 2 ? double.NaN : whole[i]));
        var known = new KnownValues().WithQuantity("dose", Enumerable.Range(0, 9).Select(i => (double)i));
        var saved = new SavedRegression(Tucker.Regress(dead.Dense, known, new() { Fit = new() { Threads = 1 } }), dead);
        using var stream = new MemoryStream();
        RegressionFile.Save(stream, saved);
        stream.Position = 0;

        RegressionFile.Load(stream).Predict(new TensorData(whole))
            .Should().BeEquivalentTo(saved.Predict(dead), same => same.WithStrictOrdering());
    }

    [Fact]
    public void Any_field_with_any_value_gives_a_format_error_or_a_regression_that_predicts()
    {
        RegressionFile.Save(At("r.npz"), Learnt.Value);
        string manifest = ManifestOf(At("r.npz"));
        string[] values = ["null", "\"NaN\"", "\"x\"", "[]", "[null,null]", "{}", "false"];
        static IEnumerable<JsonNode> Below(JsonNode node) => (node switch
        {
            JsonObject fields => fields.Select(field => field.Value),
            JsonArray items => items.Take(1),
            _ => [],
        }).Where(child => child is not null).SelectMany(child => Below(child).Prepend(child));
        ForAll(Gen.Select(Gen.Int.Positive, Gen.Int[0, values.Length - 1]), 150, change =>
        {
            var root = JsonNode.Parse(manifest);
            JsonNode[] nodes = [.. Below(root["regression"])];
            nodes[change.Item1 % nodes.Length].ReplaceWith(JsonNode.Parse(values[change.Item2]));
            Replace(At("r.npz"), "manifest.json", Encoding.UTF8.GetBytes(root.ToJsonString()));
            var error = Record.Exception(() => RegressionFile.Load(At("r.npz")).Predict(Learnt.Value.Description).Warnings);
            (error is null or TensorFormatException).Should().BeTrue("{0}", error);
        });
    }

    [Fact]
    public void In_the_table_of_predictions_no_name_is_a_formula_and_what_is_unknown_is_empty()
    {
        var result = Learnt.Value.Regression.Result;
        RegressionFile.WritePredictions(At("p.csv"), result, new ModeInfo("mode0"));

        string[][] rows = [.. File.ReadAllLines(At("p.csv")).Select(line => line.Split(','))];

        rows[0][..9].Should().Equal(
            "sample", "'=dose", "'=dose low", "'=dose high", "'=dose known",
            "half", "half p(@low)", "half p(high)", "half known");
        rows[1][4..6].Should().Equal("0", "'@low");
        rows[5][1].Should().Be(FormattableString.Invariant($"{result.Samples[4].Quantities["=dose"].Value}"));
        (rows[5][4], rows[5][8], rows[5][9]).Should().Be(("", "", "0"));
    }

    [Theory]
    [InlineData("id,y,kind\nc.csv,1.5,none\nA,NA,x\n")]
    [InlineData("Standards\nid;y;kind\nc;1,5;none\nb;;\n\na;;x\n")]
    [InlineData("id\ty\tkind\r\nc\t1.5\tnone\r\na\t\tx\r\nb\tn/a\tNA\r\n")]
    public void A_table_gives_quantities_and_classes_in_the_order_of_the_samples(string text)
    {
        var known = RegressionFile.ReadKnown(Save("known.csv", text), Names, 3);
        known.Names.Should().Equal("y", "kind");
        known.Quantities.Single().Values.Should().Equal(double.NaN, double.NaN, 1.5);
        known.Classes.Single().Labels.Should().Equal("x", null, "none");
    }

    [Fact]
    public void Columns_of_numbers_can_be_classes_or_groups_or_be_passed_over()
    {
        string path = Save("known.csv", "id,y,z,grade,batch\na,1,2,1,7\nb,3,4,2,7\nc,5,6,1,8\n");
        var known = RegressionFile.ReadKnown(path, Names, 3, new() { Targets = ["Z"], Classes = ["grade"], Group = "batch" });
        known.Names.Should().Equal("z", "grade");
        known.Classes.Single().Labels.Should().Equal("1", "2", "1");
        known.Groups.Should().Equal("7", "7", "8");
    }

    [Theory]
    [InlineData("id,y\na,1\nb,<0.5\n", "*\"y\" has numbers, but also \"<0.5\"*--classes*")]
    [InlineData("id,y\na,x\nd,x\n", "*no sample \"d\"*")]
    [InlineData("id,y\na,x\nA,z\n", "*two rows*")]
    [InlineData("id,y,k\na,1,x\nb,1,5,x\nc,1,x\n", "*Line 3*4 cells*")]
    [InlineData("id;y;k\na;1,234;x\nb;2;x\n", "*\"1,234\"*decimal*")]
    public void A_table_that_could_be_misread_is_refused(string text, string message) => FluentActions
        .Invoking(() => RegressionFile.ReadKnown(Save("known.csv", text), Names, 3))
        .Should().Throw<TensorFormatException>().WithMessage(message);
}
