using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using BayesTucker.IO.NumPy;

namespace BayesTucker.IO.Models;

/// <summary>
/// Everything in a model file but the arrays. A field added later needs a default, so that older files still load.
/// </summary>
/// <param name="Data">What was fitted.</param>
/// <param name="Models">The models, whose predictions are averaged by their weights.</param>
/// <param name="Calibration">The tests of an automatic fit, which set its weights and the width of its intervals.</param>
/// <param name="Blocks">A fit in blocks, which stands in place of the models.</param>
/// <param name="Components">Pure components, which do so too.</param>
/// <param name="Tensor">A Tucker tensor with no posterior, which does so too.</param>
/// <param name="Sines">The second blend of data with angles, which has their sines where the first has their cosines.</param>
/// <param name="Regression">A regression on the scores of the only model.</param>
internal sealed record Manifest(
    DataEntry Data, ModelEntry[] Models, BlendEntry? Calibration = null, BlocksEntry? Blocks = null,
    ComponentsEntry? Components = null, TensorEntry? Tensor = null, SinesEntry? Sines = null, RegressionEntry? Regression = null)
{
    private const string Name = "manifest.json", FormatName = "bayestucker-model";
    private const int LatestVersion = 3, MostBytes = 1 << 26;

    [JsonPropertyOrder(-2)]
    public string Format { get; } = FormatName;

    [JsonPropertyOrder(-1)]
    public int Version { get; } = LatestVersion;

    public static bool IsIn(NpzReader archive) =>
        archive.Contains(Name) && VersionOf(archive.ReadText(Name, MostBytes)) is not null;

    public static Manifest Read(NpzReader archive)
    {
        string text = archive.Contains(Name) ? archive.ReadText(Name, MostBytes) : throw NotAModel();
        int version = VersionOf(text) ?? throw NotAModel();
        if (version > LatestVersion)
        {
            throw new TensorFormatException(
                $"Its format has version {version}, and the latest known here is {LatestVersion}. Update BayesTucker.");
        }

        try
        {
            var manifest = JsonSerializer.Deserialize(text, ManifestJson.Default.Manifest)!;
            Require(version >= 1, "version");
            Require((manifest.Models.Length > 0 == manifest is { Blocks: null, Tensor: null, Components: null })
                && manifest.Models.All(model => model is not null), "list of models");
            return version < 3 ? manifest with { Calibration = ReleasedBlends.Upgraded(manifest.Calibration) } : manifest;
        }
        catch (JsonException error)
        {
            throw new TensorFormatException(
                $"The model is damaged: its manifest is incomplete or malformed at {error.Path}. Save it again.", error);
        }
    }

    public static TensorFormatException NotAModel() => new("It is not a saved model. Make one with --model (ModelFile.Save).");

    /// <summary>Refuses a file in which something has a value that no fit gives.</summary>
    public static void Require(bool holds, string what)
    {
        if (!holds)
        {
            throw Damaged(what);
        }
    }

    public static TensorFormatException Damaged(string what) =>
        new($"The model is damaged: its {what} is not valid. Save it again.");

    public static void RequireValid(Saturation levels) =>
        Require((levels.Floor ?? double.MinValue) <= (levels.Ceiling ?? double.MaxValue), "saturation");

    public void Write(NpzWriter archive)
    {
        string text = JsonSerializer.Serialize(this, ManifestJson.Default.Manifest);
        archive.AddText(Name, Encoding.UTF8.GetByteCount(text) <= MostBytes ? text
            : throw new TensorFormatException(
                $"The labels take more than a model file's limit of {MostBytes >> 20} MiB. Save the model without them."));
    }

    /// <summary>
    /// The version, read alone since a later one may lay out all else differently. Null for another program's manifest.
    /// </summary>
    private static int? VersionOf(string text)
    {
        try
        {
            return JsonSerializer.Deserialize(text, ManifestJson.Default.Stamp) is { Format: FormatName } stamp
                ? stamp.Version
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    internal sealed record Stamp(string Format, int Version);
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    UseStringEnumConverter = true,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    GenerationMode = JsonSourceGenerationMode.Metadata)]
[JsonSerializable(typeof(Manifest))]
[JsonSerializable(typeof(Manifest.Stamp))]
[JsonSerializable(typeof(ReadOptions))]
internal sealed partial class ManifestJson : JsonSerializerContext;
