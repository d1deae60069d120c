namespace BayesTucker.IO.Text;

/// <summary>Settles, by all rows of a table with a time, the roles that its first rows left open.</summary>
internal static class OpenRoles
{
    /// <summary>
    /// The plan. It is not final if it makes a key of what was read as a value, so that the rows are read again.
    /// </summary>
    public static (TablePlan Plan, bool IsFinal) Settle(TablePlan plan, TableCells cells, ReadOptions options)
    {
        var (time, candidates) = (plan.Time!, plan.Candidates!);
        var (keys, rows) = KeyChoice.Among(
            cells.RowsBy(time.Columns), candidates, column => cells.RowsBy(column), () => cells.Times!.Value.Ticks());
        if (options.ValueColumn is null && !rows.TellsRowsApart && LateKeys(plan, cells, rows) is [_, ..] late)
        {
            KeyCandidate[] more = [.. candidates, .. late.Select(column => new KeyCandidate(column, Standing.Presumed))];
            return (plan with { Values = [.. plan.Values.Except(late)], Candidates = more }, false);
        }

        // A file with one sensor must have the modes of a file with several, or no model of those could take it.
        var values = options.ValueColumn is null ? WithoutRemarks(plan, cells) : plan.Values;
        var constant = candidates.Where(one => one.Standing != Standing.Doubtful).Select(one => one.Column)
            .Where(column => values is [var only] && column.Position < only.Position && cells.RowsBy(column).Count == 1);
        Column[] modes = [.. time.Columns.Concat(keys).Concat(constant).OrderBy(column => column.Position)];
        return (Shaped(new(plan.Table, TextLayout.Labels, modes, values, time), rows, options), true);
    }

    /// <summary>
    /// One column of values makes a long table, in which a date and an hour are two modes unless time is asked for. A log with
    /// no keys is a matrix, whose rows stay as they are, unless so many times repeat that a key must have been missed.
    /// </summary>
    private static TablePlan Shaped(TablePlan plan, Partition rows, ReadOptions options)
    {
        var (time, values) = (plan.Time!, plan.Values);
        if (values.Length == 1 && plan.Keys.Length > 1 && time.AreLabels && !options.NeedsTime)
        {
            return plan with { Time = null };
        }

        bool isMatrix = plan.Keys.Length == time.Columns.Length && options is { ValueColumn: null, Layout: null }
            && (options.IsOnGrid
                ? values.Length > 1 || plan.Table.Columns.Length == 2
                : rows.TellsRowsApart || values.Length == 1 || values.All(column => column.IsMeasured));
        return isMatrix
            ? plan with { Layout = TextLayout.Matrix, IsWide = true }
            : plan with { IsWide = plan.IsWide || plan.Order(options) < 2 };
    }

    /// <summary>
    /// A column that stays empty is a dead sensor if all others are times and readings, and else may be meant for remarks.
    /// </summary>
    private static Column[] WithoutRemarks(TablePlan plan, TableCells cells)
    {
        bool isPlain = plan.Carried.All(TimeColumns.IsTimeLike);
        return plan.Values.Where((column, c) => column.HasCells || HoldsReadings(column, cells.Rows.HasValues(c))).ToArray()
            is [_, ..] kept ? kept : plan.Values;

        bool HoldsReadings(Column column, bool hasValues) =>
            !plan.Table.Values.HeldRemarks(column, hasValues) && (hasValues || isPlain || !column.IsEmpty);
    }

    /// <summary>A depth or a station's number that was the same in the first rows, and tells later ones apart.</summary>
    private static Column[] LateKeys(TablePlan plan, TableCells cells, Partition rows)
    {
        var steady = plan.Values.Index().Where(value => value.Item.Levels == 1)
            .Take(Math.Min(Limits.Modes, plan.Values.Length - 1))
            .ToDictionary(value => value.Item, value => Partition.Of(cells.Rows.ValuesIn(value.Index)));
        var candidates = steady.Keys.Select(column => new KeyCandidate(column, Standing.Possible));
        return KeyChoice.Among(rows, candidates, column => steady[column], () => null).Keys;
    }
}
