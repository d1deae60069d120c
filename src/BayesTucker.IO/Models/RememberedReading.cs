using System.Text.Json;
using System.Text.Json.Nodes;

namespace BayesTucker.IO;

/// <summary>Reads later data as the data of a saved model was read.</summary>
public static class RememberedReading
{
    /// <summary>
    /// The options with which a model's data was read, wherever the given ones are silent. Those that name other files or a part
    /// of the time are not kept, and a file of another kind takes only the codes for a gap.
    /// </summary>
    /// <param name="options">The choices for this file.</param>
    /// <param name="model">A saved model's description.</param>
    /// <param name="path">The file to be read.</param>
    public static ReadOptions Like(this ReadOptions options, TensorData model, string path)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(model);
        return model.Annotations.Reading is not var (kept, extension) ? options
            : string.Equals(extension, Path.GetExtension(path), StringComparison.OrdinalIgnoreCase)
                ? Over(options, Lasting(kept, model))
            : options.WithGapsOf(model);
    }

    /// <summary>The same for the codes for a gap alone, which no way of saving a file changes.</summary>
    internal static ReadOptions WithGapsOf(this ReadOptions options, TensorData model) =>
        model.Annotations.Reading is var (kept, _)
            ? Over(
                options, new() { Missing = kept.Missing, MissingValues = kept.MissingValues, MissingWords = kept.MissingWords })
            : options;

    /// <summary>What of the options that some data was read with holds for later files too.</summary>
    internal static ReadOptions Lasting(ReadOptions options, TensorData data)
    {
        // A choice among times or samples is for one file. One among a series' channels is for all.
        Dictionary<string, IReadOnlyList<string>>? OfChannels(IReadOnlyDictionary<string, IReadOnlyList<string>>? lists) =>
            data.FindTime() is { } time
                && lists?.Where(list => data.FindMode(list.Key) is var n && n != time.Step && n != time.Cycle)
                .ToDictionary() is { Count: > 0 } left ? left : null;
        return options with
        {
            Shape = null,
            Mask = null,
            MaskVariable = options.Mask is null ? options.MaskVariable : null,
            Domain = null,
            DomainVariable = null,
            LabelFiles = null,
            Select = OfChannels(options.Select),
            Exclude = OfChannels(options.Exclude),
        };
    }

    /// <summary>The options that are set, by name.</summary>
    internal static JsonObject ToJson(ReadOptions options) => new(
        JsonSerializer.SerializeToNode(options, Models.ManifestJson.Default.ReadOptions)!.AsObject()
            .Where(option => option.Value is { } value && value.GetValueKind() != JsonValueKind.False)
            .Select(option => KeyValuePair.Create(option.Key, (JsonNode?)option.Value!.DeepClone())));

    internal static ReadOptions FromJson(JsonObject options) => options.Deserialize(Models.ManifestJson.Default.ReadOptions)!;

    private static ReadOptions Over(ReadOptions given, ReadOptions kept)
    {
        var all = ToJson(given is { Missing: null, MissingValues: null, MissingWords: null } ? kept
            : kept with { Missing = null, MissingValues = null, MissingWords = null });
        foreach (var (name, value) in ToJson(given))
        {
            all[name] = value!.DeepClone();
        }

        return FromJson(all);
    }
}
