using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace BayesTucker.IO.Text;

/// <summary>A mode's labels, sorted as numbers, dates or names, so that the order of the rows does not matter.</summary>
/// <param name="Labels">The labels in order.</param>
/// <param name="IndexOf">The index of each spelling's label.</param>
/// <param name="Merged">A note, if different spellings were taken for one label.</param>
internal sealed partial record LabelOrder(string[] Labels, int[] IndexOf, string? Merged)
{
    /// <summary>The most digits of a whole number that a double keeps apart.</summary>
    private const int ExactDigits = 15;

    /// <summary>Sorts the labels of a column.</summary>
    /// <param name="spellings">The different cells of the column.</param>
    /// <param name="column">The column, for messages.</param>
    /// <param name="table">Its table.</param>
    /// <param name="dateOrder">The order of the numbers in a date, if the user gave it.</param>
    /// <param name="merge">Whether spellings of one number, date or name are one label.</param>
    public static LabelOrder Of(List<Spelling> spellings, Column column, Table table, DateOrder? dateOrder, bool merge)
    {
        List<Spelling> given = [.. spellings.Where(spelling => !Numbers.IsGap(spelling.Text))];
        var keys = given.Count == 0 ? null : AsNumbers(given, table.Values.Mark) ?? Dates.Keys(given, dateOrder);
        if (keys is not null && spellings.Find(spelling => Numbers.IsGap(spelling.Text)) is { } gap)
        {
            throw gap.Error($"stands where {column} needs a number or a date. Fill it in, or remove the row.");
        }

        // Doses beside "control" are names, but one odd row among numbers is a slip.
        if (keys is null && spellings.Where(spelling => !Numbers.IsNumber(spelling.Text)).Take(2).ToArray() is [{ Count: 1 } odd]
            && spellings.Count > 1 && spellings.Sum(spelling => spelling.Count) > 3 * spellings.Count)
        {
            throw odd.Error($"is not a number, as every other label for {column} is. Correct it, or remove the row.");
        }

        keys ??= AsNames([.. spellings.Select(spelling => Tidy(table.Label(spelling.Text)))]);
        int[][] groups =
        [
            .. Enumerable.Range(0, keys.Length)
                .GroupBy(s => (keys[s].Rank, keys[s].Name, merge ? "" : spellings[s].Text))
                .OrderBy(group => group.Key.Rank)
                .ThenBy(group => Natural(group.Key.Name), StringComparer.Ordinal)
                .ThenBy(group => group.Key.Item3, StringComparer.Ordinal)
                .Select(group => group.OrderByDescending(s => spellings[s].Count).ToArray()),
        ];

        int[] indexOf = new int[keys.Length];
        foreach (var (index, group) in groups.Index())
        {
            Array.ForEach(group, s => indexOf[s] = index);
        }

        string[] labels = Array.ConvertAll(groups, group => keys[group[0]].Label);
        labels = labels.Distinct().Count() == labels.Length
            ? labels
            : Array.ConvertAll(groups, group => spellings[group[0]].Text);
        string? merged = Array.Find(groups, group => group.Length > 1) is [var usual, var other, ..]
            ? $"In {column}, took spellings such as {Quoted(other)} and {Quoted(usual)} for one label."
            : null;
        return new LabelOrder(labels, indexOf, merged);

        string Quoted(int spelling) => Row.Quote(spellings[spelling].Text);
    }

    /// <summary>What a name sorts by, so that s2 comes before s10.</summary>
    public static string Natural(string name) => Digits().Replace(name, digits => $"{digits.Length:D3}{digits.Value}");

    /// <summary>
    /// Numbers are spelt plainly, except that codes such as 007 keep their zeros. Longer codes than a double holds are names.
    /// </summary>
    private static Key[]? AsNumbers(List<Spelling> spellings, char? valueMark)
    {
        if (!spellings.TrueForAll(spelling => IsExactNumber(spelling.Text)))
        {
            return null;
        }

        char mark = spellings.Select(spelling => Numbers.MarkShownBy(spelling.Text)).FirstOrDefault(shown => shown is not null)
            ?? valueMark ?? '.';
        return [.. spellings.Select(spelling => Numbers.Parse(spelling.Text, mark) + 0.0 is { } number
            ? new Key(number, "", IsCode(spelling.Text) ? spelling.Text : number.ToString(CultureInfo.InvariantCulture))
            : throw spelling.Error("does not have the decimal mark of the other labels. Use one mark throughout."))];

        static bool IsCode(string text) => text.All(char.IsAsciiDigit);

        static bool IsExactNumber(string text) => Numbers.IsNumber(text) && !(IsCode(text) && text.Length > ExactDigits);
    }

    /// <summary>English weekdays and months keep the calendar's order. Other names sort by letter, with s2 before s10.</summary>
    private static Key[] AsNames(string[] names)
    {
        var format = CultureInfo.InvariantCulture.DateTimeFormat;
        string[][] calendars =
        [
            FromMonday(format.DayNames), FromMonday(format.AbbreviatedDayNames), format.MonthNames, format.AbbreviatedMonthNames,
        ];
        string[] calendar =
            Array.Find(calendars, list => names.All(name => list.Contains(name, StringComparer.OrdinalIgnoreCase))) ?? [];
        return Array.ConvertAll(names, name => new Key(
            Array.FindIndex(calendar, item => item.Equals(name, StringComparison.OrdinalIgnoreCase)),
            name.Normalize(NormalizationForm.FormKC).TrimEnd('.').ToUpperInvariant(),
            name));

        static string[] FromMonday(string[] days) => [.. days[1..], days[0]];
    }

    private static string Tidy(string name) =>
        string.Join(' ', name.Normalize().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex("[1-9][0-9]*")]
    private static partial Regex Digits();

    /// <summary>Labels sort by rank and then by name, and are the same if both are.</summary>
    internal readonly record struct Key(double Rank, string Name, string Label);
}
