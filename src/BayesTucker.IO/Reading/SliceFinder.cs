using System.Text.RegularExpressions;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Reading;

/// <summary>Finds the slices of one mode that a label or a range of labels names.</summary>
internal sealed partial class SliceFinder(TensorData data, int mode, DateOrder? dates)
{
    private const string Through = "..";

    private readonly EntryNames _names = new(data, new ReadOptions { DateOrder = dates });
    private readonly string[] _labels = [.. Enumerable.Range(0, data.Sizes[mode]).Select(i => EntryNames.Label(data, mode, i))];

    /// <summary>
    /// At least one index. A label comes before a range of the same spelling, and a repeated one names them all.
    /// </summary>
    public int[] Find(string item)
    {
        ArgumentNullException.ThrowIfNull(item);
        int[] found = Where(label => label == item) is [_, ..] exact ? exact
            : item.Split(Through, StringSplitOptions.TrimEntries) is [var first, var last] ? Between(first, last)
            : IsPeriod(item) && Between(item, item) is [_, ..] within ? within
            : [IndexOf(item)];
        return found is [] ? throw Unknown(item, "holds no label") : found;
    }

    /// <summary>The start of a time in ISO 8601: a year, a month, a day, or a day with a time.</summary>
    [GeneratedRegex(@"^[0-9]{4}(-[0-9]{2}(-[0-9]{2}([T ][0-9]{2}(:[0-9]{2}){0,2})?)?)?$")]
    private static partial Regex IsoStart();

    private static double? Number(string word) => Numbers.Parse(word, '.');

    private int[] Between(string first, string last)
    {
        string[] ends = [.. new[] { first, last }.Where(end => end.Length > 0)];
        if (ends.All(IsPeriod))
        {
            // ISO times sort as text, and an end covers all times that start with it.
            static int Compare(string label, string end) =>
                string.CompareOrdinal(label.Replace(' ', 'T'), 0, end.Replace(' ', 'T'), 0, Math.Min(label.Length, end.Length));
            return Where(label => Compare(label, first) >= 0 && Compare(label, last) <= 0);
        }

        if (ends.Concat(_labels).All(word => Number(word) is not null))
        {
            double from = first == "" ? double.NegativeInfinity : Number(first)!.Value;
            double to = last == "" ? double.PositiveInfinity : Number(last)!.Value;
            return Where(label => Number(label) >= Math.Min(from, to) && Number(label) <= Math.Max(from, to));
        }

        int start = first == "" ? 0 : IndexOf(first), end = last == "" ? _labels.Length - 1 : IndexOf(last);
        return [.. Enumerable.Range(Math.Min(start, end), Math.Abs(end - start) + 1)];
    }

    private bool IsPeriod(string word) => data.Modes[mode].HasDates && IsoStart().IsMatch(word);

    private int IndexOf(string word) => _names.IndexOf(mode, word) ?? throw Unknown(word, "is not a label");

    private int[] Where(Func<string, bool> isWanted) => [.. Enumerable.Range(0, _labels.Length).Where(i => isWanted(_labels[i]))];

    private ArgumentException Unknown(string item, string fault) => new(
        $"{Row.Quote(item)} {fault} of {data.Modes[mode]}, which runs from {Row.Quote(_labels[0])} to {Row.Quote(_labels[^1])}. "
        + $"Give labels, or ranges such as A{Through}B.");
}
