using System.Text;
using System.Text.Json.Nodes;
using CsCheck;

namespace BayesTucker.IO.Tests.Models;

public class DamagedModelTests : ModelTests
{
    [Theory]
    [InlineData("\"version\":3", "\"version\":4", "version 4*Update")]
    [InlineData("\"weight\":1", "\"weight\":0.5", "blend")]
    [InlineData("\"calibration\":null", "\"calibration\":{\"scale\":2}", "calibration")]
    [InlineData("\"shape\":[7,8,9]", "\"shape\":[7,2000000000,9]", "factor1 has a shape")]
    [InlineData("\"shape\":[7,8,9]", "\"shape\":[6,8,9]", "labels")]
    [InlineData("\"noiseInflation\"", "\"other\"", "incomplete")]
    [InlineData("\"prior\":\"StudentT\"", "\"prior\":7", "options")]
    [InlineData("\"prefix\":\"\"", "\"prefix\":\"x\"", "no array xcore")]
    public void A_changed_manifest_is_refused_by_name(string before, string after, string cause)
    {
        string path = Saved();
        Replace(path, "manifest.json", Encoding.UTF8.GetBytes(ManifestOf(path).Replace(before, after)));
        ShouldRefuse(path, cause);
    }

    [Theory]
    [InlineData("core.npy", double.NaN)]
    [InlineData("factor2.npy", double.PositiveInfinity)]
    [InlineData("factor0_spread.npy", -1)]
    [InlineData("core_spread.npy", -1)]
    [InlineData("slice1_precision.npy", 0)]
    public void An_impossible_number_is_refused(string name, double value)
    {
        string path = Saved();
        Replace(path, name, [.. Entry(path, name)[..^8], .. BitConverter.GetBytes(value)]);
        ShouldRefuse(path, $"{name[..^4]} has an entry");
    }

    [Fact]
    public void Any_field_with_any_value_gives_a_format_error_or_a_usable_model()
    {
        string path = Saved(), manifest = ManifestOf(path);
        string[] values =
            ["null", "-1", "0", "2147483647", "\"NaN\"", "\"x\"", "[]", "[null,null,null]", "[0,0,0]", "{}", "true"];
        ForAll(Gen.Select(Gen.Int.Positive, Gen.Int[0, values.Length - 1]), 400, change =>
        {
            var root = JsonNode.Parse(manifest);
            JsonNode[] nodes = [.. Descendants(root)
                .Where(node => !node.GetPath().Contains("history[") || node.GetPath().Contains("history[0]"))];
            nodes[change.Item1 % nodes.Length].ReplaceWith(JsonNode.Parse(values[change.Item2]));
            Replace(path, "manifest.json", Encoding.UTF8.GetBytes(root.ToJsonString()));
            TryLoad(path)?.Predict(0, 0, 0).Should().Match<Prediction>(p => double.IsFinite(p.Mean) && double.IsFinite(p.Std));
        });
    }

    [Fact]
    public void A_changed_byte_gives_a_format_error_or_the_same_predictions()
    {
        byte[] whole = File.ReadAllBytes(Saved());
        ForAll(Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte), 500, change =>
        {
            byte[] bytes = [.. whole];
            bytes[change.Item1] = change.Item2;
            TryLoad(Save("changed.npz", bytes))?.Predict(1, 2, 3).Should().Be(Model.Predict(1, 2, 3));
        });
    }

    [Fact]
    public void A_truncated_file_is_refused()
    {
        byte[] whole = File.ReadAllBytes(Saved());
        ForAll(Gen.Int[0, whole.Length - 1], 50, length => ShouldRefuse(Save("short.npz", whole[..length]), ""));
    }

    private static void ShouldRefuse(string path, string cause) =>
        FluentActions.Invoking(() => ModelFile.Load(path))
            .Should().Throw<TensorFormatException>().WithMessage($"{path}: *{cause}*");

    private static TuckerModel TryLoad(string path)
    {
        try
        {
            return ModelFile.Load(path).Model;
        }
        catch (TensorFormatException)
        {
            return null;
        }
    }

    private static IEnumerable<JsonNode> Descendants(JsonNode node) =>
        (node as JsonArray ?? (node as JsonObject)?.Select(pair => pair.Value) ?? [])
            .Where(child => child is not null).SelectMany(child => Descendants(child).Prepend(child));
}
