namespace BayesTucker.IO.Text;

/// <summary>Tells a list of entries from a matrix.</summary>
internal static class Layouts
{
    /// <summary>A table with more keys than this is taken for a list only on evidence.</summary>
    private const int LikelyModes = 7;

    /// <summary>The layout that a table's first rows show. A table of whole numbers that could be either is refused.</summary>
    public static TextLayout Of(Table table, bool isOnGrid)
    {
        var columns = table.Columns;
        if (columns.Length < 3 || table.HasNumericHeading || IsLog(table, isOnGrid))
        {
            return TextLayout.Matrix;
        }

        if (columns.Skip(1).Any(column => !column.IsNumeric) || columns.Any(ColumnRoles.IsNamedValue))
        {
            return TextLayout.Labels;
        }

        Column[] labels = [.. columns.Where(column => !column.IsMeasured)];
        int measured = columns.Length - labels.Length;
        bool isLong = !columns[0].IsNumeric
            ? columns[0].Repeats
            : labels.Count(column => column.Repeats) >= Math.Min(2, measured);
        return columns[0].IsNumeric && columns.Length > Limits.Modes + 1 ? TextLayout.Matrix
            : columns[0].IsNumeric && (measured == 0 || !table.HasHeading) ? OfNumbers(table)
            : isLong && labels.Length > 1 ? TextLayout.Labels
            : TextLayout.Matrix;
    }

    /// <summary>
    /// The time in a table's first columns. A year, a month and a day count only if time is to be put on a grid.
    /// </summary>
    public static TimeColumns? LeadingTime(Table table, bool isOnGrid) =>
        TimeColumns.Find(table, table.Columns[..^1].Take(isOnGrid ? Limits.Modes : 2).ToArray()) is { } time
        && time.Columns.ToHashSet().SetEquals(table.Columns[..time.Columns.Length])
        && (isOnGrid || time.Kind != TimeColumns.Form.DateAndHour)
            ? time
            : null;

    /// <summary>Whether each row is a time of its own, followed by the readings of several channels.</summary>
    private static bool IsLog(Table table, bool isOnGrid)
    {
        if (LeadingTime(table, isOnGrid) is not { } time || table.Columns.Any(ColumnRoles.IsNamedValue))
        {
            return false;
        }

        Column[] rest = table.Columns[time.Columns.Length..];
        return rest.All(column => column.IsNumeric)
            && rest.Where(column => ColumnRoles.DistinctRows(table, [column]) > 1).Take(2).Count() == 2
            && (rest.All(column => column.IsMeasured)
                || ColumnRoles.DistinctRows(table, time.Columns) >= ColumnRoles.Distinct * table.Sample.Length);
    }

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
        int distinct = ColumnRoles.DistinctRows(table, keys);
        double cells = keys.Aggregate(1.0, (product, key) => product * ColumnRoles.DistinctRows(table, [key]));
        double rows = table.Sample.Length, expectedRepeats = rows * (rows - 1) / (2 * cells);
        return keys.Any(key => key.Repeats) && (cells == rows ? distinct == rows : expectedRepeats > 5 * (1 + rows - distinct));
    }
}
