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
    /// <param name="options">The decimal mark of the values and the order of the numbers in a date, if they are known.</param>
    /// <param name="merge">Whether spellings of one number, date or name are one label.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static LabelOrder Of(
        List<Spelling> spellings, string column, ReadOptions options, bool merge, CancellationToken cancellation)
    {
        var keys = KeysOf(spellings, column, options, cancellation);
        string[] natural = Each(keys, key => Natural(key.Name), cancellation);
        int[] order = [.. Enumerable.Range(0, keys.Length)];

        // A comparison must not throw, so a cancelled sort is hurried to its end instead.
        Array.Sort(order, (a, b) => cancellation.IsCancellationRequested ? 0
            : Compare(a, b) is not 0 and int sign ? sign
            : (spellings[b].Count, a).CompareTo((spellings[a].Count, b)));
        cancellation.ThrowIfCancellationRequested();

        int[] indexOf = new int[keys.Length];
        List<int> usual = [];
        string? merged = null;
        foreach (int s in order)
        {
            if (usual.Count == 0 || Compare(usual[^1], s) != 0)
            {
                usual.Add(s);
            }
            else
            {
                merged ??= $"In {column}, took spellings such as {Quoted(s)} and {Quoted(usual[^1])} for one label.";
            }

            indexOf[s] = usual.Count - 1;
        }

        string[] labels = [.. usual.Select(s => keys[s].Label)];
        labels = merge || labels.Distinct().Count() == labels.Length ? labels : [.. usual.Select(s => spellings[s].Text)];
        return new LabelOrder(labels, indexOf, merged);

        int Compare(int a, int b) => keys[a].Rank != keys[b].Rank ? keys[a].Rank.CompareTo(keys[b].Rank)
            : natural[a] != natural[b] ? string.CompareOrdinal(natural[a], natural[b])
            : merge ? string.CompareOrdinal(keys[a].Name, keys[b].Name)
            : string.CompareOrdinal(spellings[a].Text, spellings[b].Text);

        string Quoted(int spelling) => Row.Quote(spellings[spelling].Text);
    }

    /// <summary>Converts what may be millions of labels, and stops if it is asked to.</summary>
    public static TResult[] Each<T, TResult>(IEnumerable<T> items, Func<T, TResult> convert, CancellationToken cancellation) =>
        [.. items.Select(
            item => cancellation.IsCancellationRequested ? throw new OperationCanceledException(cancellation) : convert(item))];

    /// <summary>What a name sorts by, so that s2 comes before s10.</summary>
    public static string Natural(string name) => Digits().Replace(name, digits => $"{digits.Length:D3}{digits.Value}");

    private static Key[] KeysOf(List<Spelling> spellings, string column, ReadOptions options, CancellationToken cancellation)
    {
        List<Spelling> given = [.. spellings.Where(spelling => !Numbers.IsGap(spelling.Text))];
        var keys = given.Count == 0 ? null
            : AsNumbers(given, options.DecimalMark, cancellation) ?? Dates.Keys(given, options.DateOrder, cancellation);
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

        return keys ?? AsNames(Each(spellings, spelling => Tidy(spelling.Text), cancellation), cancellation);
    }

    /// <summary>
    /// Numbers are spelt plainly, except that codes such as 007 keep their zeros. Longer codes than a double holds are names.
    /// </summary>
    private static Key[]? AsNumbers(List<Spelling> spellings, char? valueMark, CancellationToken cancellation)
    {
        if (!spellings.TrueForAll(spelling => IsExactNumber(spelling.Text)))
        {
            return null;
        }

        char mark = spellings.Select(spelling => Numbers.MarkShownBy(spelling.Text)).FirstOrDefault(shown => shown is not null)
            ?? valueMark ?? '.';
        return Each(spellings, spelling => Numbers.Parse(spelling.Text, mark) + 0.0 is { } number
            ? new Key(number, "", IsCode(spelling.Text) ? spelling.Text : number.ToString(CultureInfo.InvariantCulture))
            : throw spelling.Error("does not have the decimal mark of the other labels. Use one mark throughout."), cancellation);

        static bool IsCode(string text) => text.All(char.IsAsciiDigit);

        static bool IsExactNumber(string text) => Numbers.IsNumber(text) && !(IsCode(text) && text.Length > ExactDigits);
    }

    /// <summary>English weekdays and months keep the calendar's order. Other names sort by letter, with s2 before s10.</summary>
    private static Key[] AsNames(string[] names, CancellationToken cancellation)
    {
        var format = CultureInfo.InvariantCulture.DateTimeFormat;
        string[][] calendars =
        [
            FromMonday(format.DayNames), FromMonday(format.AbbreviatedDayNames), format.MonthNames, format.AbbreviatedMonthNames,
        ];
        string[] calendar =
            Array.Find(calendars, list => names.All(name => list.Contains(name, StringComparer.OrdinalIgnoreCase))) ?? [];
        return Each(names, name => new Key(
            Array.FindIndex(calendar, item => item.Equals(name, StringComparison.OrdinalIgnoreCase)),
            name.Normalize(NormalizationForm.FormKC).TrimEnd('.').ToUpperInvariant(),
            name), cancellation);

        static string[] FromMonday(string[] days) => [.. days[1..], days[0]];
    }

    private static string Tidy(string name) =>
        string.Join(' ', name.Normalize().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    [GeneratedRegex("[1-9][0-9]*")]
    private static partial Regex Digits();

    /// <summary>Labels sort by rank and then by name, and are the same if both are.</summary>
    internal readonly record struct Key(double Rank, string Name, string Label);
}
