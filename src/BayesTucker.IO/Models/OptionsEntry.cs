using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using BayesTucker.Constraints;
using BayesTucker.Fitting;

namespace BayesTucker.IO.Models;

/// <summary>The <see cref="TuckerOptions"/> in the manifest, under the keys of <see cref="SavedOptions"/>.</summary>
internal static class OptionsEntry
{
    private static readonly OptionsJson Json = new(new JsonSerializerOptions
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        Converters =
        {
            new Spelling<SparsityPrior>((SparsityPrior.StudentT, "StudentT"), (SparsityPrior.Laplace, "Laplace")),
            new Spelling<CompletionMethod>((CompletionMethod.Separable, "Separable"), (CompletionMethod.Exact, "Exact")),
            new Spelling<LaplaceEstimate>((LaplaceEstimate.Mean, "Mean"), (LaplaceEstimate.Mode, "Mode")),
            new Spelling<FactorStart>((FactorStart.Svd, "Svd"), (FactorStart.Random, "Random")),
            new Spelling<ValueTransform>(
                (ValueTransform.None, "None"), (ValueTransform.Sqrt, "Sqrt"), (ValueTransform.Log, "Log")),
            new Spelling<NoiseModel>(
                (NoiseModel.Gaussian, "Gaussian"),
                (NoiseModel.Slice, "Slice"),
                (NoiseModel.Robust, "Robust"),
                (NoiseModel.Slice | NoiseModel.Robust, "Slice, Robust")),
        },
    });

    public static JsonObject Of(TuckerOptions options) =>
        JsonSerializer.SerializeToNode(SavedOptions.Of(options), Json.SavedOptions)!.AsObject();

    public static TuckerOptions ToOptions(JsonObject entry, int[] shape)
    {
        try
        {
            var options = entry.Deserialize(Json.SavedOptions)!.ToOptions();
            options.Check(shape.Length);
            options.CheckLimits(shape);
            return options;
        }
        catch (Exception error) when (error is JsonException or ArgumentException or FormatException)
        {
            throw Manifest.Damaged("list of options");
        }
    }
}

[JsonSourceGenerationOptions(GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(SavedOptions))]
internal sealed partial class OptionsJson : JsonSerializerContext;
