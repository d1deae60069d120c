using System.Globalization;
using System.Text;

namespace BayesTucker.Plots;

/// <summary>Numbers and lists as they stand in a sentence, the same in every culture.</summary>
internal static class Words
{
    private static CultureInfo Culture => CultureInfo.InvariantCulture;

    /// <summary>Rounds to significant digits, with an exponent only for very large and very small numbers.</summary>
    public static string Number(double value, int digits = 3)
    {
        string scientific = value.ToString($"0.{new string('#', digits - 1)}e0", Culture);
        return value == 0 ? "0"
            : Math.Abs(value) >= 1e-3 && Math.Abs(value) < Math.Pow(10, Math.Max(6, digits))
                ? double.Parse(scientific, Culture).ToString("0.###################", Culture)
            : scientific;
    }

    public static string Count(double count) => count < 1e15 ? count.ToString("N0", Culture) : Number(count);

    public static string Count(double count, string one, string many) => $"{Count(count)} {(count == 1 ? one : many)}";

    /// <summary>A share as a percentage, which reads 0% or 100% only if it is exactly that.</summary>
    public static string Percent(double share) => share switch
    {
        > 0.99999 and < 1 => "over 99.999%",
        > 0.99 and < 1 => Number(100 * share, (int)Math.Ceiling(-Math.Log10(1 - share))) + "%",
        > 0 and < 1e-5 => "under 0.001%",
        _ => Number(100 * share, share < 0.01 ? 2 : 3) + "%",
    };

    public static string Shape(IEnumerable<int> sizes) => string.Join(" × ", sizes);

    public static string List(IEnumerable<string> items) => items.ToArray() switch
    {
        [.. var others, string last] when others.Length > 0 => $"{string.Join(", ", others)} and {last}",
        var few => string.Concat(few),
    };

    /// <summary>
    /// One line of at most <paramref name="length"/> characters. A longer text loses its middle, as names often differ at the
    /// end.
    /// </summary>
    public static string Shorten(string text, int length)
    {
        var line = new StringInfo(string.Concat(text.EnumerateRunes().Select(c => Rune.IsControl(c) ? " " : c.ToString())));
        int count = line.LengthInTextElements, tail = (length - 1) / 2;
        return count <= length
            ? line.String
            : $"{line.SubstringByTextElements(0, length - 1 - tail)}…{line.SubstringByTextElements(count - tail)}";
    }
}
