using System.Text.Json;
using System.Text.Json.Serialization;

namespace BayesTucker.IO.Models;

/// <summary>A <see cref="FitWarning"/> in the manifest: an object, or in formats 1 and 2 a bare text.</summary>
[JsonConverter(typeof(Converter))]
internal sealed record WarningEntry(FitWarning Warning)
{
    public static WarningEntry[] Of(IEnumerable<FitWarning> warnings) => [.. warnings.Select(one => new WarningEntry(one))];

    public static FitWarning[] ToWarnings(WarningEntry?[] entries) =>
        Array.ConvertAll(entries, entry => entry?.Warning ?? throw Manifest.Damaged("list of warnings"));

    internal sealed class Converter : JsonConverter<WarningEntry>
    {
        public override WarningEntry Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
        {
            if (reader.TokenType == JsonTokenType.String)
            {
                return new(ReleasedWarnings.Parse(reader.GetString()!));
            }

            var fields = JsonElement.ParseValue(ref reader);
            return new(new FitWarning(
                Text(fields, "code") ?? throw new JsonException(),
                Text(fields, "message") ?? throw new JsonException(),
                Text(fields, "remedy")));
        }

        public override void Write(Utf8JsonWriter writer, WarningEntry value, JsonSerializerOptions options)
        {
            writer.WriteStartObject();
            writer.WriteString("code", value.Warning.Code);
            writer.WriteString("message", value.Warning.Message);
            writer.WriteString("remedy", value.Warning.Remedy);
            writer.WriteEndObject();
        }

        /// <summary>The serialiser turns the error for a value of another kind into a <see cref="JsonException"/>.</summary>
        private static string? Text(JsonElement fields, string name) =>
            fields.TryGetProperty(name, out var value) ? value.GetString() : null;
    }
}
