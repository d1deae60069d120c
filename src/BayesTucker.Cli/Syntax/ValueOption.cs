using System.CommandLine;
using System.Globalization;

namespace BayesTucker.Cli.Syntax;

/// <summary>
/// An option with one value. Each way to read it gives null if it is absent, and says what it needs if it is malformed.
/// </summary>
internal sealed class ValueOption : Option<string>
{
    public ValueOption(string name, string placeholder, string description)
        : base(name)
    {
        (HelpName, Description) = (placeholder, description);
        Validators.Add(result =>
        {
            // Dashes alone are a logger's word for a gap, and no option's name.
            if (result.Tokens is [{ Value: var value }]
                && (value.Length == 0 || (value is ['-', '-', var letter, ..] && char.IsLetter(letter))))
            {
                result.AddError($"{name} needs a value: {name} {placeholder}");
            }
        });
    }

    public static ValueOption Threads() => new("--threads", "N", "The number of threads. [default: one per processor]");

    public string? Text(ParseResult line) => line.GetValue(this);

    public bool Is(ParseResult line, string word) => word.Equals(Text(line), StringComparison.OrdinalIgnoreCase);

    public string[]? Items(ParseResult line) => Text(line)?.Split(',', StringSplitOptions.TrimEntries);

    public int? Integer(ParseResult line, int least) =>
        Text(line) is not { } text ? null
        : Whole(text, least) ?? throw Needs(line, $"a whole number from {least} to {int.MaxValue}");

    public int[]? Integers(ParseResult line, int least) =>
        Items(line) is not { } items ? null
        : Array.ConvertAll(
            items, item => Whole(item, least) ?? throw Needs(line, $"whole numbers of at least {least}, with commas between"));

    public double? Number(ParseResult line, string kind = "a number", Predicate<double>? suits = null) =>
        Text(line) is not { } text ? null
        : Real(text) is { } number && suits?.Invoke(number) != false ? number
        : throw Needs(line, kind);

    /// <summary>A length of time, written as a number and its unit.</summary>
    public TimeSpan? Duration(ParseResult line, string kind = "auto, or a length of time such as 30s, 10min, 6h or 1d")
    {
        if (Text(line) is not { } text)
        {
            return null;
        }

        string unit = new([.. text.Reverse().TakeWhile(char.IsLetter).Reverse()]);
        double seconds = (Real(unit == text ? "1" : text[..^unit.Length]) ?? double.NaN) * unit.ToLowerInvariant() switch
        {
            "ms" => 1e-3,
            "s" or "sec" or "second" or "seconds" => 1,
            "m" or "min" or "minute" or "minutes" => TimeSpan.SecondsPerMinute,
            "h" or "hr" or "hour" or "hours" => TimeSpan.SecondsPerHour,
            "d" or "day" or "days" => TimeSpan.SecondsPerDay,
            "w" or "week" or "weeks" => 7 * TimeSpan.SecondsPerDay,
            _ => double.NaN,
        };
        return seconds is >= 1e-3 and <= int.MaxValue
            ? TimeSpan.FromSeconds(seconds)
            : throw Needs(line, kind);
    }

    /// <summary>
    /// The value whose place among <paramref name="values"/> is that of the given word in the placeholder's a|b|c.
    /// </summary>
    public T? Choice<T>(ParseResult line, params T[] values)
        where T : struct
    {
        string[] words = HelpName!.Split('|');
        return Text(line) is not { } text ? null
            : Array.IndexOf(words, text.ToLowerInvariant()) is >= 0 and int place ? values[place]
            : throw Needs(line, $"{string.Join(", ", words[..^1])} or {words[^1]}");
    }

    /// <summary>The character between the columns of the table that this option names.</summary>
    public char Delimiter(ParseResult line) => DelimiterOf(Text(line)) ?? throw Needs(line, "a name that ends in .csv or .tsv");

    /// <summary>The same for any path, or null if it is not that of a table.</summary>
    public static char? DelimiterOf(string? path) => Path.GetExtension(path)?.ToLowerInvariant() switch
    {
        null or ".csv" => ',',
        ".tsv" => '\t',
        _ => null,
    };

    public ArgumentException Needs(ParseResult line, string kind) => new($"{Name} needs {kind}, but it is '{Text(line)}'.");

    private static int? Whole(string text, int least) =>
        int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int number) && number >= least ? number : null;

    public static double? Real(string text) => text.ToLowerInvariant() switch
    {
        "inf" => double.PositiveInfinity,
        "-inf" => double.NegativeInfinity,
        _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null,
    };
}
