using System.Text.Json;
using System.Text.Json.Nodes;
using BayesTucker.IO.Reading;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of how the fitted data was read.</summary>
/// <param name="Options">Those of the <see cref="ReadOptions"/> that were set and that hold for later files too.</param>
/// <param name="Extension">The end of the file's name, which says what kind of file they suit.</param>
internal sealed record ReadingEntry(JsonObject Options, string Extension)
{
    /// <summary>Null if the data needed no such option.</summary>
    public static ReadingEntry? Of(TensorData data) => data.Annotations.Reading is var (options, extension)
        && RememberedReading.ToJson(RememberedReading.Lasting(options, data)) is { Count: > 0 } set ? new(set, extension) : null;

    public (ReadOptions Options, string Extension) ToReading()
    {
        try
        {
            var options = RememberedReading.FromJson(Options);
            Preparation.Check(options);
            return (options, Extension);
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            throw Manifest.Damaged("list of reading options");
        }
    }
}
