namespace BayesTucker.IO.Text;

/// <summary>Tells a list of entries from a matrix, in a table without a time.</summary>
internal static class Layouts
{
    /// <summary>A table with more keys than this is taken for a list only on evidence.</summary>
    private const int LikelyModes = 7;

    /// <summary>In no more rows than this, a key may well fail to repeat.</summary>
    private const int FewRows = 8;

    /// <summary>The layout that a table's first rows show. A table of whole numbers that could be either is refused.</summary>
    public static TextLayout Of(Table table)
    {
        var columns = table.Columns;
        if (columns.Length < 3 || table.HasNumericHeading || HasNamedRows(table))
        {
            return TextLayout.Matrix;
        }

        if (columns.Skip(1).Any(column => !column.IsNumeric) || columns.Any(column => column.IsNamedValue))
        {
            return TextLayout.Labels;
        }

        Column[] labels = [.. columns.Where(column => !column.IsMeasured)];
        int measured = columns.Length - labels.Length;
        bool isLong = !columns[0].IsNumeric
            ? columns[0].Repeats
            : labels.Count(column => column.Repeats) >= Math.Min(2, measured);

        // A first column that rises in equal steps places each row by itself, so whole numbers beside it are readings.
        return columns[0].IsNumeric && columns.Length > Limits.Modes + 1 ? TextLayout.Matrix
            : columns[0].IsNumeric && (measured == 0 || !table.HasHeading) ? OfNumbers(table)
            : isLong && labels.Length > 1 && !(IsAxis(table) && !IsGrid(table, labels[1..])) ? TextLayout.Labels
            : TextLayout.Matrix;
    }

    /// <summary>A table as a matrix, whose rows may be named by its first column or by a time in its first columns.</summary>
    public static TablePlan Matrix(Table table, TimeColumns? time, ReadOptions options)
    {
        bool leads = time is not null && time.Columns.ToHashSet().SetEquals(table.Columns[..time.Columns.Length])
            && time.Parts is [TimePart.Stamp] or [TimePart.Stamp, TimePart.Clock];
        time = leads || options.NeedsTime ? time : null;
        Column[] names = time?.Columns ?? ((options.RowLabels ?? HasNames(table)) ? table.Columns[..1] : []);
        if (names is [] && options.RowLabels is null && (IsAxis(table) || MayBeTime(table)))
        {
            table.Notes.Add(
                $"The first column {(IsAxis(table) ? "rises in equal steps" : "looks like a time")}, and was read as data. " +
                $"If it labels the rows, give {OptionNames.RowLabels}.");
        }

        bool takesAll = options.Layout is not null || !HasNamedRows(table);
        return new(table, TextLayout.Matrix, names, [.. table.Columns.Except(names).Where(c => takesAll || c.HasReadings)], time);
    }

    /// <summary>
    /// Whether the first column alone tells the rows apart, and several columns of numbers vary beside it. Nothing else is then
    /// needed as a key. Text that has not changed yet may be one all the same, if the table goes on.
    /// </summary>
    public static bool HasNamedRows(Table table) =>
        table.Columns is [{ IsNumeric: false, Repeats: false, Levels: > FewRows }, .. var rest]
        && rest.Count(column => column is { IsNumeric: true, Levels: > 1 }) > 1 && !rest.Any(column => column.IsNamedValue)
        && (table.IsWhollySampled || rest.All(column => column.IsNumeric || column.Levels > 1));

    /// <summary>
    /// Below a heading of numbers, a corner that is a number itself heads a column of data, unless it is a zero.
    /// </summary>
    private static bool HasNames(Table table) => table.Columns is [var first, _, ..]
        && (!first.IsNumeric || (table.HasHeading && first.Heading.Length == 0)
            || (first.CountsRows && Headings.IsCounter(first.Heading))
            || (table.HasNumericHeading && Numbers.Parse(first.Heading) is var corner
                && (corner is null || (corner == 0 && IsAxis(table)))));

    private static bool IsAxis(Table table) => table.Sample.Length > 3
        && TableHead.Steps(table.Sample.Select(row => row[table.Columns[0].Position])) is var steps
        && TableHead.IsEven(steps) && TableHead.IsOrdered(steps);

    /// <summary>A time may skip a step or jitter. It is in order all the same, and is named so or too long for chance.</summary>
    private static bool MayBeTime(Table table) => table.Columns[0] is { Cells.Length: > 3 } first
        && TableHead.IsOrdered(TableHead.Steps(first.Cells))
        && (Headings.MentionsTime(first.Heading) || Headings.IsCalendar(first.Heading)
            || (first.Cells.Length > FewRows && !table.Columns.Skip(1).Take(Limits.Modes)
                .Any(column => TableHead.IsOrdered(TableHead.Steps(column.Cells)))));

    /// <summary>A table of numbers is a list if its last column is unlike the others, or if the others behave as keys.</summary>
    private static TextLayout OfNumbers(Table table)
    {
        Column[] columns = table.Columns, keys = columns[..^1];

        // One bad index must be reported as such, and not turn a list into a matrix.
        bool areIndices =
            table.Sample.Count(row => keys.All(key => Numbers.Index(row[key.Position]) >= 0)) >= 0.75 * table.Sample.Length;
        bool lastDiffers = !columns[^1].IsWhole || table.Sample.All(row => HasOnlyLastPoint(row, columns));
        if (IsGrid(table, keys) || (areIndices && (lastDiffers || IsSorted(table, keys))))
        {
            return areIndices && !table.HasHeading ? TextLayout.Coordinates : TextLayout.Labels;
        }

        return keys.Length > LikelyModes || (table.HasHeading ? !keys.Any(key => key.IsWhole) : !areIndices)
            ? TextLayout.Matrix
            : throw new TensorFormatException(
                "Each row could be a row of a matrix, or the place of an entry followed by its value. " +
                $"Say which with {OptionNames.Layout}: matrix or {(table.HasHeading ? "labels" : "coordinates")}.");
    }

    /// <summary>Whether the keys rise from row to row, with a first one that repeats, for longer than chance allows.</summary>
    private static bool IsSorted(Table table, Column[] keys)
    {
        int[][] rows = [.. table.Sample.Select(row => Array.ConvertAll(keys, key => Numbers.Index(row[key.Position])))];
        return rows.Length >= 10 && keys[0].Repeats
            && rows.Zip(rows.Skip(1)).All(pair => pair.First.AsSpan().SequenceCompareTo(pair.Second) < 0);
    }

    private static bool HasOnlyLastPoint(Row row, Column[] columns) =>
        row[columns[^1].Position].Contains('.') && !row[columns[0].Position].Contains('.');

    /// <summary>Whether the rows fill so much of the grid of their keys that chance would have repeated some.</summary>
    private static bool IsGrid(Table table, Column[] keys)
    {
        int distinct = Partition.Of(keys).Count;
        double cells = keys.Aggregate(1.0, (product, key) => product * key.Labels.Spellings.Count);
        double rows = table.Sample.Length, expectedRepeats = rows * (rows - 1) / (2 * cells);
        return keys.Any(key => key.Repeats) && (cells == rows ? distinct == rows : expectedRepeats > 5 * (1 + rows - distinct));
    }
}
