using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Text;

/// <summary>Numbers and gaps as people and programs spell them.</summary>
internal static partial class Numbers
{
    public const string UnitAdvice = "Export the readings without their units, and with one unit in each column.";

    private static readonly HashSet<string> Gaps = new(
        [
            "", "NA", "N/A", "N.A.", "#N/A", "#NA", "<NA>", "NaN", "-NaN", "null", "\\N", "none", "nil", "missing", "?", ".", "-",
            "--", "–", "—",
        ],
        StringComparer.OrdinalIgnoreCase);

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> GapSpans =
        Gaps.GetAlternateLookup<ReadOnlySpan<char>>();

    private static readonly SearchValues<char> NeverInNumbers = SearchValues.Create(":/_bchklmoprsuBCHKLMOPRSU");

    private static readonly NumberFormatInfo Comma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    /// <summary>The powers of ten up to the most digits of a whole number that a double always holds exactly.</summary>
    private static ReadOnlySpan<double> Tens =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsGap(string cell) => Gaps.Contains(cell);

    public static bool IsGap(ReadOnlySpan<char> cell) => GapSpans.Contains(cell);

    /// <summary>
    /// Reads a number as programs print it, with no allocation. <see cref="Parse(string, char)"/> reads the rest.
    /// </summary>
    public static bool TryPlain(ReadOnlySpan<char> cell, char mark, out double value)
    {
        int first = cell is ['-', ..] ? 1 : 0, point = -1, at = first;
        long digits = 0;
        for (; at < cell.Length && (char.IsAsciiDigit(cell[at]) || (cell[at] == mark && point < 0)); at++)
        {
            (digits, point) = cell[at] == mark ? (digits, at) : ((10 * digits) + cell[at] - '0', point);
        }

        // The quotient of two exact doubles is correctly rounded.
        if (at == cell.Length && at - first < Tens.Length && at > first && point != at - 1)
        {
            value = (1 - (2 * first)) * (digits / Tens[point < 0 ? 0 : at - point - 1]);
            return true;
        }

        return double.TryParse(cell, NumberStyles.Float, mark == '.' ? NumberFormatInfo.InvariantInfo : Comma, out value)
            && double.IsFinite(value);
    }

    /// <summary>Whether a cell is a number with either decimal mark.</summary>
    public static bool IsNumber(string cell) => Parse(cell) is not null;

    /// <summary>Whether a cell is filled with a number or with a word for a gap.</summary>
    public static bool IsValue(string cell) => cell.Length > 0 && (IsNumber(cell) || IsGap(cell));

    /// <summary>Whether a cell is neither a number nor a gap.</summary>
    public static bool IsText(string cell) => cell.Length > 0 && !IsValue(cell);

    /// <summary>Whether a cell is a number and then a unit, as 10.2 °C is.</summary>
    public static bool HasUnit(string cell) => WithUnit().IsMatch(cell) && !IsNumber(cell);

    /// <summary>A cell as an index, also if it is spelt 3.0 or 3e0; -1 if it is not one.</summary>
    public static int Index(string cell) => Index(cell.AsSpan());

    /// <inheritdoc cref="Index(string)"/>
    public static int Index(ReadOnlySpan<char> cell) =>
        int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int index) ? (index < int.MaxValue ? index : -1)
        : (TryPlain(cell, '.', out double plain) ? plain : Parse(cell.ToString())) is >= 0 and < int.MaxValue and double value
            && double.IsInteger(value) && DecimalMarkIsMoot(cell) ? (int)value
        : -1;

    /// <summary>The decimal mark that a cell proves, if any: 1,5 and 1.234,5 prove the comma, but 1,234 proves nothing.</summary>
    public static char? MarkShownBy(string cell) => !cell.AsSpan().ContainsAny('.', ',')
        ? null
        : (Parse(cell, '.'), Parse(cell, ',')) switch
        {
            (not null, null) => '.',
            (null, not null) => ',',
            _ => null,
        };

    /// <summary>
    /// Reads a number with a decimal point, or failing that a comma. It suits judging a layout, not reading values.
    /// </summary>
    public static double? Parse(string cell) => Parse(cell, '.') ?? Parse(cell, ',');

    /// <summary>Reads a number with the given decimal mark, or returns null.</summary>
    public static double? Parse(string cell, char mark)
    {
        if (mark == '.' && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out double plain))
        {
            return double.IsNaN(plain) ? null : plain;
        }

        // Dates, times and most words are told from numbers at a glance.
        if (cell.AsSpan().ContainsAny(NeverInNumbers))
        {
            return null;
        }

        string text = cell.Length <= 400 ? string.Create(cell.Length, cell, Simplify) : "";
        text = text switch
        {
            ['(', .. var inner, ')'] => "-" + inner,
            [.. var digits, '-'] => "-" + digits,
            _ => text,
        };
        if (text.AsSpan().TrimStart("+-") is "inf" or "infinity" or "∞")
        {
            return text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        }

        if (!(mark == '.' ? WithPoint() : WithComma()).IsMatch(text))
        {
            return null;
        }

        string bare =
            string.Concat(text.Where(c => c == mark || c is not ('.' or ',' or ' ' or '\''))).Replace(',', '.').Replace('d', 'e');
        return double.TryParse(bare, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
    }

    /// <summary>1.000 is index 1 as programs print it, but 1,000 may be a thousand.</summary>
    private static bool DecimalMarkIsMoot(ReadOnlySpan<char> cell) =>
        !cell.Contains(',') || MarkShownBy(cell.ToString()) is not null;

    /// <summary>Replaces full-width and typographic characters with plain lower-case ones.</summary>
    private static void Simplify(Span<char> simple, string cell)
    {
        for (int i = 0; i < cell.Length; i++)
        {
            simple[i] = char.ToLowerInvariant(cell[i] switch
            {
                >= '！' and <= '～' and var wide => (char)(wide - '！' + '!'),
                '−' or '–' => '-',
                '\u00A0' or '\u2009' or '\u202F' => ' ',
                '’' => '\'',
                var other => other,
            });
        }
    }

    [GeneratedRegex(@"^[-+]?([0-9]*(\.[0-9]*)?([ed][-+]?[0-9]+)?|[1-9][0-9]{0,2}([, '][0-9]{3})+(\.[0-9]*)?)$")]
    private static partial Regex WithPoint();

    [GeneratedRegex(@"^[-+]?([0-9]*(,[0-9]+)?([ed][-+]?[0-9]+)?|[1-9][0-9]{0,2}([. '][0-9]{3})+(,[0-9]+)?)$")]
    private static partial Regex WithComma();

    [GeneratedRegex(@"^[-+−]?[0-9][0-9.,]*\s?[\p{L}°%‰℃℉][^\s:]{0,11}$")]
    private static partial Regex WithUnit();
}
