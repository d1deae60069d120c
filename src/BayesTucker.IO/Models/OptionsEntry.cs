using System.Text.Json;
using System.Text.Json.Nodes;
using BayesTucker.Fitting;

namespace BayesTucker.IO.Models;

/// <summary>
/// The <see cref="TuckerOptions"/> in the manifest, each under its own name. One that a file lacks keeps its default.
/// </summary>
internal static class OptionsEntry
{
    public static JsonObject Of(TuckerOptions options)
    {
        var entry =
            new JsonObject { ["smoothAuto"] = options.Smoothing.IsAuto, ["smoothModes"] = Write(options.Smoothing.Modes) };
        foreach (var property in OptionValues.Properties.Where(property => property.PropertyType != typeof(Smoothing)))
        {
            entry[JsonNamingPolicy.CamelCase.ConvertName(property.Name)] = Write(property.GetValue(options));
        }

        return entry;
    }

    public static TuckerOptions ToOptions(JsonObject entry, int[] shape)
    {
        try
        {
            var options = new TuckerOptions
            {
                Smoothing = (bool)Given(entry["smoothAuto"]) ? Smoothing.Auto : Smoothing.Along(Integers(entry["smoothModes"])),
            };
            foreach (var property in OptionValues.Properties)
            {
                if (entry[JsonNamingPolicy.CamelCase.ConvertName(property.Name)] is { } value)
                {
                    property.SetValue(
                        options, Read(value, Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType));
                }
            }

            options.Check(shape.Length);
            return options;
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException or FormatException)
        {
            throw Manifest.Damaged("list of options");
        }
    }

    private static JsonNode? Write(object? value) => value switch
    {
        null => null,
        bool truth => truth,
        int whole => whole,
        double number => number,
        Enum choice => choice.ToString(),
        GammaPrior prior => new JsonObject { ["shape"] = prior.Shape, ["rate"] = prior.Rate },
        IReadOnlyList<int> list => new JsonArray([.. list.Select(item => (JsonNode)item)]),
        _ => throw new NotSupportedException($"An option of the type {value.GetType().Name} has no saved form."),
    };

    private static object Read(JsonNode value, Type type) =>
        type == typeof(bool) ? (bool)value
        : type == typeof(int) ? (int)value
        : type == typeof(double) ? (double)value
        : type == typeof(GammaPrior) ? new GammaPrior((double)Given(value["shape"]), (double)Given(value["rate"]))
        : type.IsEnum ? Enum.Parse(type, (string)value!)
        : Integers(value);

    private static int[] Integers(JsonNode? list) => [.. Given(list).AsArray().Select(item => (int)Given(item))];

    private static JsonNode Given(JsonNode? value) => value ?? throw new FormatException("A value is missing.");
}
