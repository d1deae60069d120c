namespace BayesTucker.IO.Text;

/// <summary>The roles of the columns in a long table that has no time, or whose keys the user has named.</summary>
internal static class LabelRoles
{
    /// <summary>Decides which columns label the modes, and which hold the values.</summary>
    /// <param name="table">The table.</param>
    /// <param name="named">The keys, if the user named them.</param>
    /// <param name="values">The values, likewise.</param>
    /// <param name="time">The time, if the named keys hold one.</param>
    /// <param name="options">The other choices.</param>
    public static TablePlan Decide(Table table, Column[]? named, Column[]? values, TimeColumns? time, ReadOptions options)
    {
        named = named is null ? null : [.. (time?.Columns ?? []).Except(named), .. named];
        Column[] usable =
            [.. table.Columns.Where(column => (!column.IsEmpty || column.IsNamedValue) && !IsRowNumber(table, column))];
        values ??= FindValues(table, usable, named, mayBeSeveral: time is not null);
        Column[] keys = named ?? FindKeys([.. usable.Except(values)], values);
        bool joinsTime = options.NeedsTime || values.Length > 1 || keys.Length == 1;
        var plan = new TablePlan(table, TextLayout.Labels, keys, values, joinsTime ? time : null);
        return plan.Order(options) >= 2 ? plan
            : plan.Time is not null ? plan with { IsWide = true }
            : throw new TensorFormatException(
                $"A long table needs two or more columns of labels and another of values. Name them with {OptionNames.Columns} " +
                $"and {OptionNames.ValueColumn}, from {Column.Describe(table.Columns)}.");
    }

    public static TensorFormatException SeveralValues(Column[] columns) => new(
        $"Several columns could hold the values: {Column.Describe(columns)}. Choose one or more with {OptionNames.ValueColumn}.");

    public static TensorFormatException NoValues(Table table) => new(
        $"No column holds numbers. Name the one that should with {OptionNames.ValueColumn}, from " +
        $"{Column.Describe(table.Columns)}.");

    /// <summary>The unnamed first column that pandas and R add, or a logger's record number.</summary>
    private static bool IsRowNumber(Table table, Column column) =>
        table is { HasHeading: true, Columns.Length: > 3 }
            && column is { Position: 0, IsWhole: true, Repeats: false }
            && (column.Heading.Length == 0 || (Headings.IsCounter(column.Heading) && column.CountsRows)
                || column.Heading == "Unnamed: 0");

    /// <summary>The column called value, or else the one that looks like measurements. Beside a time there may be more.</summary>
    private static Column[] FindValues(Table table, Column[] usable, Column[]? keys, bool mayBeSeveral)
    {
        Column[] numeric = [.. usable.Except(keys ?? []).Where(column => column.IsNumeric)];
        Column[][] choices =
            [[.. numeric.Where(c => c.IsNamedValue)], [.. numeric.Where(c => c.IsMeasured)], keys is null ? [] : numeric];
        return Array.Find(choices, choice => choice.Length > 0) switch
        {
            [_] only => only,
            { } several => mayBeSeveral ? numeric : throw SeveralValues(several),
            _ => [FindCoarseValue(table, usable, numeric) ?? throw NoValues(table)],
        };
    }

    /// <summary>
    /// Counts and scores look like labels, but the rows can be told apart without them. If every column is needed for that,
    /// the values are in the last, which may be empty so far.
    /// </summary>
    private static Column? FindCoarseValue(Table table, Column[] usable, Column[] numeric) =>
        numeric.TakeLast(Limits.Modes).Where(column => DistinctRows([.. usable.Except([column])]) == table.Sample.Length)
            .Where(column => column == usable[^1] || DistinctRows([column]) > 1).LastOrDefault()
        ?? (table.Columns[^1].IsEmpty ? table.Columns[^1] : numeric.LastOrDefault());

    /// <summary>Other measurements, flags, and whatever follows the value are each left out if the rest are enough.</summary>
    private static Column[] FindKeys(Column[] others, Column[] values)
    {
        Predicate<Column>[] suspects =
            [key => key.IsMeasured, key => key.Position > values[0].Position, key => Headings.IsStatus(key.Heading)];
        return suspects.Aggregate(others, (keys, isSuspect) => Array.FindAll(keys, key => !isSuspect(key)) is var rest
            && rest.Length + values.Length > 2 && DistinctRows(rest) == DistinctRows(keys) ? rest : keys);
    }

    private static int DistinctRows(Column[] columns) => columns is [] ? 1 : Partition.Of(columns).Count;
}
