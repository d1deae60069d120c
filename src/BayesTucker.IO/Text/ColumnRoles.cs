using System.Globalization;

namespace BayesTucker.IO.Text;

/// <summary>Which columns of a long table label the modes, and which holds the values.</summary>
internal sealed record ColumnRoles(Column[] Modes, Column Value)
{
    public static ColumnRoles Of(Table table, ReadOptions options)
    {
        Column[]? named = options.Columns?.Select(name => Find(table, name, OptionNames.Columns)).ToArray();
        Column[] usable =
            [.. table.Columns.Where(column => (!column.IsEmpty || IsNamedValue(column)) && !IsRowNumber(table, column))];
        var value = options.ValueColumn is { } name
            ? Find(table, name, OptionNames.ValueColumn)
            : FindValue(table, usable, named);
        var modes = named ?? FindModes(table, [.. usable.Where(column => column != value)], value);
        if (modes.Length < 2 || modes.Append(value).Distinct().Count() <= modes.Length)
        {
            throw new TensorFormatException(
                $"A long table needs two or more columns of labels and another of values. Name them with {OptionNames.Columns} " +
                $"and {OptionNames.ValueColumn}, from {Describe(table.Columns)}.");
        }

        Limits.CheckModes(modes.Length);
        var unused = table.Columns.Except([.. modes, value]).ToArray();
        string leftOut = unused.Length > 0 ? $" Left out {Describe(unused)}." : "";
        table.Notes.Add($"The modes are {Describe(modes)}, and the values are {value}.{leftOut}");
        return new ColumnRoles(modes, value);
    }

    public static bool IsNamedValue(Column column) =>
        column.IsNumeric && column.Heading.ToUpperInvariant() is "VALUE" or "VALUES" or "VAL";

    /// <summary>How many different rows some columns make in the table's sample.</summary>
    public static int DistinctRows(Table table, IReadOnlyList<Column> columns) =>
        table.Sample.Select(row => string.Join('\0', columns.Select(column => row[column.Position]))).Distinct().Count();

    /// <summary>The unnamed first column that pandas and R add.</summary>
    private static bool IsRowNumber(Table table, Column column) =>
        table is { HasHeading: true, Columns.Length: > 3 }
            && column is { Position: 0, Heading: "" or "Unnamed: 0", IsWhole: true, Repeats: false };

    private static Column Find(Table table, string name, string option) =>
        Array.Find(table.Columns, column => column.Heading == name)
        ?? Array.Find(table.Columns, column => column.Heading.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? Array.Find(table.Columns, column => column.Position.ToString(CultureInfo.InvariantCulture) == name)
        ?? throw new TensorFormatException(
            $"There is no column {name}. Give {option} a position from 0, or one of: {Describe(table.Columns)}.");

    /// <summary>The column called value, or else the one that looks like measurements.</summary>
    private static Column FindValue(Table table, Column[] usable, Column[]? modes)
    {
        Column[] numeric = [.. usable.Except(modes ?? []).Where(column => column.IsNumeric)];
        Column[][] choices =
            [[.. numeric.Where(IsNamedValue)], [.. numeric.Where(c => c.IsMeasured)], modes is null ? [] : numeric];
        return Array.Find(choices, choice => choice.Length > 0) switch
        {
            [var only] => only,
            { } several => throw new TensorFormatException(
                $"Several columns could hold the values: {Describe(several)}. Choose one with {OptionNames.ValueColumn}."),
            _ => FindCoarseValue(table, usable, numeric) ?? throw new TensorFormatException(
                $"No column holds numbers. Name the one that should with {OptionNames.ValueColumn}."),
        };
    }

    /// <summary>
    /// Counts and scores look like labels, but the rows can be told apart without them. If every column is needed for that,
    /// the values are in the last, which may be empty so far.
    /// </summary>
    private static Column? FindCoarseValue(Table table, Column[] usable, Column[] numeric) =>
        numeric.TakeLast(Limits.Modes).Where(column => DistinctRows(table, [.. usable.Except([column])]) == table.Sample.Length)
            .Where(column => column == usable[^1] || DistinctRows(table, [column]) > 1).LastOrDefault()
        ?? (table.Columns[^1].IsEmpty ? table.Columns[^1] : numeric.LastOrDefault());

    /// <summary>Other measurements are left out, and so are remarks after the value if the labels before it are enough.</summary>
    private static Column[] FindModes(Table table, Column[] others, Column value)
    {
        Column[] labels = [.. others.Where(column => !column.IsMeasured)];
        labels = labels.Length > 1 && DistinctRows(table, labels) == DistinctRows(table, others) ? labels : others;
        Column[] before = [.. labels.Where(column => column.Position < value.Position)];
        return before.Length > 1 && DistinctRows(table, before) == DistinctRows(table, labels) ? before : labels;
    }

    private static string Describe(Column[] columns) =>
        string.Join(", ", columns.Take(Limits.Modes)) + (columns.Length > Limits.Modes ? " and more" : "");
}
