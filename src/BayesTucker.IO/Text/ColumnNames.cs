using System.Globalization;

namespace BayesTucker.IO.Text;

/// <summary>Finds the columns that an option names.</summary>
internal static class ColumnNames
{
    /// <summary>The most commas in one heading that are sought.</summary>
    private const int MostCommas = 16;

    /// <summary>A heading may hold commas itself, so the longest run of items that spells one is taken for it.</summary>
    /// <param name="columns">The table's columns.</param>
    /// <param name="items">Headings or positions, perhaps cut at each comma.</param>
    /// <param name="option">The option, for the message.</param>
    public static Column[] Find(Column[] columns, IReadOnlyList<string> items, string option)
    {
        var exact = columns.ToLookup(column => column.Heading);
        var loose = columns.ToLookup(column => Tidy(column.Heading), StringComparer.OrdinalIgnoreCase);
        List<Column> found = [];
        for (int at = 0, count; at < items.Count; at += count)
        {
            count = Math.Min(items.Count - at, 1 + MostCommas);
            while (count > 1 && Called(at, count) is null)
            {
                count--;
            }

            found.Add(Called(at, count)
                ?? Array.Find(columns, column => column.Position.ToString(CultureInfo.InvariantCulture) == items[at].Trim())
                ?? throw new TensorFormatException(
                    $"There is no column {items[at]}. Give {option} a position from 0, or one of: {Column.Describe(columns)}."));
        }

        return [.. found];

        Column? Called(int start, int count) => string.Join(',', items.Skip(start).Take(count)) is var name
            ? exact[name].FirstOrDefault() ?? loose[Tidy(name)].FirstOrDefault()
            : null;
    }

    private static string Tidy(string name) => string.Join(',', name.Split(',').Select(piece => piece.Trim(' ', '"')));
}
