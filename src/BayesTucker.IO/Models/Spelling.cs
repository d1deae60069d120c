using System.Text.Json;
using System.Text.Json.Serialization;

namespace BayesTucker.IO.Models;

/// <summary>The words that stand for an enum's values in a model file, whatever the values are called in the code.</summary>
internal sealed class Spelling<T>(params (T Value, string Word)[] words) : JsonConverter<T>
    where T : struct, Enum
{
    private readonly Dictionary<T, string> _words = words.ToDictionary(pair => pair.Value, pair => pair.Word);
    private readonly Dictionary<string, T> _values = words.ToDictionary(pair => pair.Word, pair => pair.Value);

    public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.GetString() is { } word && _values.TryGetValue(word, out var value) ? value : throw new JsonException();

    public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
        writer.WriteStringValue(_words[value]);
}
