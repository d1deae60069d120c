using System.Text;
using System.Text.Json;
using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>What a verb found: lines for a person, and fields for a program.</summary>
internal sealed class Summary
{
    private readonly List<(string Label, string Text)> _lines = [];
    private readonly List<(string Name, object? Value)> _fields = [];
    private readonly List<FitWarning> _warnings = [];

    public IReadOnlyList<FitWarning> Warnings => _warnings;

    private IEnumerable<string> Sentences => _warnings.Select(warning => warning.ToString());

    public Summary Line(string label, string text)
    {
        _lines.Add((Words.Printable(label), Words.Printable(text)));
        return this;
    }

    /// <summary>
    /// Adds a number, a truth value, a text, another summary's fields or a list of these. A number that is not finite is null.
    /// </summary>
    public Summary Field(string name, object? value)
    {
        _fields.Add((name, value));
        return this;
    }

    /// <summary>Adds the library's warnings, without what they say to programmers alone.</summary>
    /// <param name="warnings">The warnings.</param>
    /// <param name="data">Has the labels of the channels that they name.</param>
    public Summary Warn(IEnumerable<FitWarning> warnings, TensorData? data = null)
    {
        _warnings.AddRange(warnings.Select(warning => warning with
        {
            Message = Terminal.ForUsers(data?.Say(warning.Message) ?? warning.Message),
            Remedy = warning.Remedy is { } remedy ? Terminal.ForUsers(remedy) : null,
        }));
        return this;
    }

    public void WarnIf(bool condition, string code, string message, string? remedy = null)
    {
        if (condition)
        {
            _warnings.Add(new FitWarning(code, message, remedy));
        }
    }

    public void Print(Terminal terminal, bool asJson)
    {
        terminal.Print((asJson ? Json() : Text()) + Environment.NewLine);
        terminal.Warn(Sentences);
    }

    private static Summary Fields(FitWarning warning) =>
        new Summary().Field("code", warning.Code).Field("message", warning.Message).Field("remedy", warning.Remedy);

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null or double.NaN or double.PositiveInfinity or double.NegativeInfinity:
                json.WriteNullValue();
                break;
            case double number:
                json.WriteNumberValue(number);
                break;
            case int or long:
                json.WriteNumberValue(Convert.ToInt64(value, null));
                break;
            case bool truth:
                json.WriteBooleanValue(truth);
                break;
            case Summary part:
                WriteObject(json, part._fields);
                break;
            case System.Collections.IEnumerable items and not string:
                json.WriteStartArray();
                foreach (object? item in items)
                {
                    Write(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteStringValue(value.ToString());
                break;
        }
    }

    private static void WriteObject(Utf8JsonWriter json, List<(string Name, object? Value)> fields)
    {
        json.WriteStartObject();
        foreach (var (name, value) in fields)
        {
            json.WritePropertyName(name);
            Write(json, value);
        }

        json.WriteEndObject();
    }

    private string Json()
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            WriteObject(json, [.. _fields, ("warnings", Sentences), ("warningDetails", _warnings.Select(Fields))]);
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private string Text()
    {
        int width = _lines.Max(line => line.Label.Length) + 2;
        return string.Join(Environment.NewLine, _lines.Select(line => line.Label.PadRight(width) + line.Text));
    }
}
