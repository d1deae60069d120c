using System.Globalization;
using System.Text.RegularExpressions;
using BayesTucker.IO.Binary;

namespace BayesTucker.IO.Envi;

/// <summary>
/// The text beside an ENVI cube: lines of <c>key = value</c>, where a value in braces is a list that may span lines.
/// </summary>
internal sealed partial class EnviHeader
{
    private static readonly string[] Formats = ["TIF", "PNG", "BMP", "netCDF", "HDF5"];

    private readonly Dictionary<string, string> _values = new(StringComparer.OrdinalIgnoreCase);

    public EnviHeader(Stream stream)
    {
        byte[] bytes = stream.Length <= Limits.HeaderBytes
            ? Elements.ReadBytes(stream, (int)stream.Length)
            : throw Damaged($"it is longer than {Limits.HeaderBytes >> 20} MiB");
        foreach (Match entry in Entry().Matches(HeaderText.Decode(bytes).ReplaceLineEndings("\n")))
        {
            string key = string.Join(' ', entry.Groups["key"].Value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries));
            _values[Plain(key)] = entry.Groups["value"].Value.Trim() switch
            {
                ['{', .. var items, '}'] => items,
                ['{', ..] => throw Damaged($"the list of its {key} has no end"),
                var plain => plain,
            };
        }
    }

    /// <summary>How the numbers are stored; null if they are complex.</summary>
    public ElementType? Type => (Integer("data type"), Integer("byte order", 0) == 1) switch
    {
        (1, var big) => new(NumberKind.Unsigned, 1, big),
        (2, var big) => new(NumberKind.Signed, 2, big),
        (3, var big) => new(NumberKind.Signed, 4, big),
        (4, var big) => new(NumberKind.Float, 4, big),
        (5, var big) => new(NumberKind.Float, 8, big),
        (6 or 9, _) => null,
        (12, var big) => new(NumberKind.Unsigned, 2, big),
        (13, var big) => new(NumberKind.Unsigned, 4, big),
        (14, var big) => new(NumberKind.Signed, 8, big),
        (15, var big) => new(NumberKind.Unsigned, 8, big),
        (var code, _) => throw Damaged($"it has the unknown data type {code}"),
    };

    public static bool Matches(ReadOnlySpan<byte> start) =>
        (start is [0xEF, 0xBB, 0xBF, .. var rest] ? rest : start) is [(byte)'E', (byte)'N', (byte)'V', (byte)'I', .. var after]
        && after.TrimStart(" \t"u8) is [(byte)'\r' or (byte)'\n', ..];

    public static TensorFormatException Damaged(string sign) =>
        new($"The ENVI header is damaged: {sign}. Export the cube again.");

    public string? Text(string key) => _values.GetValueOrDefault(Plain(key));

    /// <summary>
    /// Whether the file beside it holds bare numbers. Cameras give file types of their own, so whatever the type is called, a
    /// file that is exactly as long as the cube does.
    /// </summary>
    public bool DescribesBareNumbers(long fileLength) => (Text("file type")?.ToUpperInvariant() ?? "").Split(' ') switch
    {
        ["" or "OTHER"] => true,
        ["ENVI", .. var rest] => rest is not ["META" or "VIRTUAL", ..],
        _ => fileLength == Integer("header offset", 0)
            + (Limits.Cells([Integer("bands"), Integer("lines"), Integer("samples")]) * Type?.Size),
    };

    /// <summary>Whether the file beside it is in a format that is read without it.</summary>
    public bool NamesAnotherFormat(long fileLength) =>
        Text("file type") is { } type && Array.Exists(Formats, name => type.Contains(name, StringComparison.OrdinalIgnoreCase))
        && !DescribesBareNumbers(fileLength);

    public long Integer(string key, long? absent = null) =>
        long.TryParse(Text(key), NumberStyles.None, CultureInfo.InvariantCulture, out long value) ? value
        : Text(key) is null && absent is { } usual ? usual
        : throw Damaged($"it gives no whole number for its {key}");

    /// <summary>A list's items; null unless it has a given number of them.</summary>
    public string[]? Items(string key, int count) =>
        Text(key)?.Trim().TrimEnd(',').Split(',', StringSplitOptions.TrimEntries) is { } items
            && items.Length == count ? items : null;

    /// <summary>A list's numbers; null unless it has a given number of them, and nothing else.</summary>
    public double[]? Numbers(string key, int count) =>
        Items(key, count)?.Select(
            item => double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : double.NaN).ToArray() is { } numbers && !numbers.Contains(double.NaN) ? numbers : null;

    /// <summary>Writers differ in what they put between the words of a key.</summary>
    private static string Plain(string key) => string.Concat(key.Where(letter => letter is not (' ' or '_')));

    [GeneratedRegex(
        @"^(?<key>[^;=\n][^=\n]*)=[ \t]*(?<value>\n?\{[^}]*\}?|[^\n]*)", RegexOptions.Multiline | RegexOptions.ExplicitCapture)]
    private static partial Regex Entry();
}
