namespace BayesTucker.IO.Text;

/// <summary>
/// How a table is read: what its rows are, and the role of each column. It is decided from the first rows, and those roles
/// that they leave open are settled by all rows. Every reader and writer of the table follows it.
/// </summary>
/// <param name="Table">The dialect, the heading and the lines that hold data.</param>
/// <param name="Layout">What a row is.</param>
/// <param name="Keys">
/// The columns that place a row, each a mode unless it is part of the time; in a matrix, its row names.
/// </param>
/// <param name="Values">The columns of values.</param>
/// <param name="Time">Those of the keys that are read together as one time, if any are.</param>
internal sealed record TablePlan(Table Table, TextLayout Layout, Column[] Keys, Column[] Values, TimeColumns? Time = null)
{
    /// <summary>True if the columns of values are a mode of their own.</summary>
    public bool IsWide { get; init; } = Layout == TextLayout.Matrix || Values.Length > 1;

    /// <summary>The columns that are keys if the rows need them; null once that is settled.</summary>
    public KeyCandidate[]? Candidates { get; init; }

    /// <summary>The columns that are neither keys nor values.</summary>
    public Column[] Carried => [.. Table.Columns.Except(Keys).Except(Values)];

    /// <summary>Decides from the first rows.</summary>
    /// <param name="table">The table.</param>
    /// <param name="options">What the user has decided.</param>
    /// <param name="isList">True if the file's name or its first line says that it lists coordinates.</param>
    public static TablePlan Of(Table table, ReadOptions options, bool isList)
    {
        Column[]? keys = options.Columns is { } names ? ColumnNames.Find(table.Columns, names, OptionNames.Columns) : null;
        Column[]? values =
            options.ValueColumn is { } list ? ColumnNames.Find(table.Columns, list.Split(','), OptionNames.ValueColumn) : null;
        var layout = options.Layout ?? (keys is not null || values is not null ? TextLayout.Labels
            : options.TimeColumns is not null || options.TimeFormat is not null ? null
            : isList || (options.IndexBase is not null && table.Columns.All(column => column.IsNumeric)) ? TextLayout.Coordinates
            : options.RowLabels is not null ? TextLayout.Matrix
            : null);
        if (layout is null or TextLayout.Matrix && options.Header is null)
        {
            NumericHeading.RefuseDoubt(table);
        }

        var time = TimeOf(table, layout switch
        {
            TextLayout.Coordinates => [],
            TextLayout.Matrix => options.RowLabels == false ? [] : table.Columns[..^1],
            _ => keys ?? [.. table.Columns.Except(values ?? [])],
        }, options);
        var plan = time is not null && keys is null && layout is null or TextLayout.Labels
            ? TimedRoles.Decide(table, time, values, options)
            : (layout ?? Layouts.Of(table)) switch
            {
                TextLayout.Matrix => Layouts.Matrix(table, time, options),
                TextLayout.Coordinates when keys is null && values is null =>
                    new(table, TextLayout.Coordinates, table.Columns[..^1], table.Columns[^1..]),
                var listed => LabelRoles.Decide(table, keys, values, time, options) with { Layout = listed },
            };
        return plan.Keys.Concat(plan.Values).CountBy(column => column).FirstOrDefault(use => use.Value > 1).Key is { } twice
            ? throw new TensorFormatException(
                $"The column {twice} is named twice. Give it to one of {OptionNames.Columns}, {OptionNames.ValueColumn} and " +
                $"{OptionNames.TimeColumns}, once.")
            : plan;
    }

    /// <summary>How many modes a table of labels has.</summary>
    public int Order(ReadOptions options) =>
        Keys.Length - (Time?.Columns.Length - 1 ?? 0) + (IsWide ? 1 : 0) + (options.Fold is null ? 0 : 1);

    /// <summary>The role of every column.</summary>
    public ColumnInfo[] Describe()
    {
        HashSet<Column> values = [.. Values];
        return Array.ConvertAll(Table.Columns, column =>
        {
            var (role, detail) = values.Contains(column) ? (ColumnRole.Value, "")
                : Time?.Columns.Contains(column) == true ? (ColumnRole.Time, Time.Describe(column))
                : !Keys.Contains(column) ? (ColumnRole.Carried, WhyCarried(column))
                : Time is null && TimeColumns.IsTimeLike(column) ? (ColumnRole.Time, "a mode of its own")
                : (ColumnRole.Key, "");
            return new ColumnInfo(column.Position, column.Heading, role, detail);
        });
    }

    /// <summary>The roles in a sentence or two; null for a list of coordinates that uses every column.</summary>
    public string? Note()
    {
        string leftOut = Carried is [] ? "" : $" Left out {Column.Describe(Carried)}.";
        string left = Keys switch
        {
            [] => "",
            [var only] when only == Table.Columns[0] => ", with row names in the first column",
            _ => $", with the time in {Column.Describe(Keys)}",
        };
        return Layout switch
        {
            TextLayout.Matrix => $"Read the table as a matrix{(Table.HasHeading ? ", below a heading" : "")}{left}.{leftOut}",
            TextLayout.Coordinates when Carried is [] => null,
            _ => $"The modes are {Column.Describe(Keys)}, and the values are {Column.Describe(Values)}.{leftOut}",
        };
    }

    /// <summary>What a column that is no key and no value seems to be.</summary>
    private static string WhyCarried(Column column) => !column.HasCells ? "no readings"
        : column.IsCounter(isInFront: true) ? "counts the rows"
        : TimeColumns.IsTimeLike(column) ? "another time"
        : column.IsFlag ? "a flag or a remark"
        : column.IsNumeric ? "numbers that are not needed as a key"
        : "text that is not needed as a key";

    private static TimeColumns? TimeOf(Table table, Column[] among, ReadOptions options)
    {
        var time = TimeColumns.Find(table, among, options);
        if (time is null && options.NeedsTime)
        {
            throw new TensorFormatException(
                $"{OptionNames.Step} and {OptionNames.Fold} need a column of dates and times, but none of " +
                $"{Column.Describe(among is [] ? table.Columns : among)} is read as one. Name it with " +
                $"{OptionNames.TimeColumns}, and give its spelling with {OptionNames.TimeFormat}.");
        }

        // The date of a sample that has a name of its own is only a remark on it.
        bool isRemark = !options.NeedsTime && options is { Layout: null, Columns: null, ValueColumn: null }
            && time is { Style.IsPlain: true } && time.Columns.All(column => column.Position > 0 && !column.IsNumeric)
            && Layouts.HasNamedRows(table) && table.Columns.Except(time.Columns).Count(column => !column.HasReadings) == 1;
        return isRemark ? null : time;
    }
}
