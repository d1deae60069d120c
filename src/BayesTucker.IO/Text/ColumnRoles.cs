using System.Globalization;

namespace BayesTucker.IO.Text;

/// <summary>Which columns of a table label the modes, and which hold the values.</summary>
/// <param name="Modes">The columns of labels.</param>
/// <param name="Values">The columns of values.</param>
/// <param name="Time">Those of the labels that are read together as one time, if any are.</param>
internal sealed record ColumnRoles(Column[] Modes, Column[] Values, TimeColumns? Time = null)
{
    /// <summary>Labels tell the rows apart if they do so for this share of them. A clock change repeats a few.</summary>
    public const double Distinct = 0.9;

    /// <summary>True if the columns of values are a mode of their own.</summary>
    public bool IsWide { get; init; } = Values.Length > 1;

    /// <summary>Labels that never change in the first rows, and are modes only if they do so later.</summary>
    public Column[] Guessed { get; init; } = [];

    public static ColumnRoles Of(Table table, ReadOptions options)
    {
        Column[]? named = options.Columns?.Select(name => Find(table, name, OptionNames.Columns)).ToArray();
        Column[] usable =
            [.. table.Columns.Where(column => (!column.IsEmpty || IsNamedValue(column)) && !IsRowNumber(table, column))];
        Column[]? values = options.ValueColumn is not { } list ? null
            : [.. (table.Columns.Any(column => column.Heading == list) ? [list] : list.Split(','))
                .Select(name => Find(table, name, OptionNames.ValueColumn))];
        var time = options.IsOnGrid || values?.Length > 1
            ? TimeColumns.Find(table, named ?? [.. usable.Except(values ?? [])]) : null;
        if (options.IsOnGrid && time is null)
        {
            throw new TensorFormatException(
                $"{OptionNames.Step} and {OptionNames.Fold} need a column of dates and times, but none of " +
                $"{Describe(named ?? table.Columns)} holds them. Write times as 2024-01-31 13:00.");
        }

        values ??= (named is null ? Channels(table, usable, time) : null) ?? [FindValue(table, usable, named, time)];
        Column[] others = [.. usable.Except(values)];
        var roles = named is not null ? new ColumnRoles(named, values, time)
            : time is not null ? BesideTime(table, others, values, time)
            : new ColumnRoles(FindModes(table, others, values), values);
        int order = roles.Modes.Length - roles.Guessed.Length - (time?.Columns.Length - 1 ?? 0)
            + (roles.IsWide ? 1 : 0) + (options.Fold is null ? 0 : 1);
        if (order + roles.Guessed.Length < 2
            || roles.Modes.Concat(values).Distinct().Count() < roles.Modes.Length + values.Length)
        {
            throw new TensorFormatException(
                $"A long table needs two or more columns of labels and another of values. Name them with {OptionNames.Columns} " +
                $"and {OptionNames.ValueColumn}, from {Describe(table.Columns)}.");
        }

        Limits.CheckModes(order + roles.Guessed.Length);
        var unused = table.Columns.Except([.. roles.Modes, .. values]).ToArray();
        string leftOut = unused.Length > 0 ? $" Left out {Describe(unused)}." : "";
        table.Notes.Add($"The modes are {Describe(roles.Modes)}, and the values are {Describe(values)}.{leftOut}");
        return roles;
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

    /// <summary>The numbers of a wide table, whose time alone tells the rows apart, wherever that stands. Else null.</summary>
    private static Column[]? Channels(Table table, Column[] usable, TimeColumns? time) =>
        time is not null && DistinctRows(table, time.Columns) >= Distinct * table.Sample.Length
        && usable.Except(time.Columns).Where(column => column.IsNumeric).ToArray() is var numeric
        && numeric.Count(column => column.IsMeasured) > 1 && !numeric.Any(IsNamedValue)
        && !usable.Except([.. time.Columns, .. numeric]).Any(label => label.Repeats && label.Position < numeric[0].Position)
            ? numeric
            : null;

    /// <summary>The column called value, or else the one that looks like measurements.</summary>
    private static Column FindValue(Table table, Column[] usable, Column[]? modes, TimeColumns? time)
    {
        Column[] numeric = [.. usable.Except(modes ?? time?.Columns ?? []).Where(column => column.IsNumeric)];
        Column[][] choices =
            [[.. numeric.Where(IsNamedValue)], [.. numeric.Where(c => c.IsMeasured)], modes is null ? [] : numeric];
        return Array.Find(choices, choice => choice.Length > 0) switch
        {
            [var only] => only,
            { } several => throw new TensorFormatException(
                $"Several columns could hold the values: {Describe(several)}. " +
                $"Choose one or more with {OptionNames.ValueColumn}."),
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
    private static Column[] FindModes(Table table, Column[] others, Column[] values)
    {
        Column[] labels = [.. others.Where(column => !column.IsMeasured)];
        labels = labels.Length + values.Length > 2 && DistinctRows(table, labels) == DistinctRows(table, others)
            ? labels : others;
        Column[] before = [.. labels.Where(column => column.Position < values[0].Position)];
        return before.Length + values.Length > 2 && DistinctRows(table, before) == DistinctRows(table, labels) ? before : labels;
    }

    /// <summary>The time, and the fewest and coarsest other labels that tell the rows apart, such as the station.</summary>
    private static ColumnRoles BesideTime(Table table, Column[] others, Column[] values, TimeColumns time)
    {
        List<Column> modes = [.. time.Columns];
        List<Column> rest = [.. others.Except(modes).Where(column => column is { IsMeasured: false, Repeats: true })];

        // Jitter makes the times of a long table differ by themselves, so its names are modes whatever the times are.
        modes.AddRange(values.Length == 1 ? rest.Where(column => column.Position < values[0].Position) : []);
        while (DistinctRows(table, modes) is int known && known < Distinct * table.Sample.Length
            && rest.Except(modes).Take(Limits.Modes)
                .Select(one => (Column: one, Rows: DistinctRows(table, [.. modes, one]))).ToArray()
                is [_, ..] choices
            && choices.Max(choice => choice.Rows) is int most && Distinct * most > known)
        {
            modes.Add(choices.Where(choice => choice.Rows >= Distinct * most)
                .MinBy(choice => DistinctRows(table, [choice.Column])).Column);
        }

        Column[] guessed = [.. rest.Except(modes).Where(column => !column.IsNumeric && DistinctRows(table, [column]) == 1)];
        return new([.. modes.Concat(guessed).OrderBy(column => column.Position)], values, time) { Guessed = guessed };
    }

    private static string Describe(Column[] columns) =>
        string.Join(", ", columns.Take(Limits.Modes)) + (columns.Length > Limits.Modes ? " and more" : "");
}
