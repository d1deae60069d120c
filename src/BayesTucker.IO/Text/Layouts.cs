namespace BayesTucker.IO.Text;

/// <summary>Tells a list of entries from a matrix.</summary>
internal static class Layouts
{
    /// <summary>The layout that a table's first rows show. A table of whole numbers that could be either is refused.</summary>
    public static TextLayout Of(Table table)
    {
        var columns = table.Columns;
        if (columns.Length < 3 || table.HasNumericHeading)
        {
            return TextLayout.Matrix;
        }

        var listed = table.HasHeading ? TextLayout.Labels : TextLayout.Coordinates;
        int measured = columns.Count(column => column.IsMeasured);
        if (columns.Skip(1).Any(column => !column.IsNumeric) || columns.Any(ColumnRoles.IsNamedValue))
        {
            return TextLayout.Labels;
        }

        if (!columns[0].IsNumeric)
        {
            return columns[0].Repeats && columns.Length - measured > 1 ? TextLayout.Labels : TextLayout.Matrix;
        }

        if (columns.Length > Limits.Modes + 1)
        {
            return TextLayout.Matrix;
        }

        // One bad index must be reported as such, and not turn a list into a matrix.
        var keys = columns[..^1];
        bool areIndices = 4 * table.Sample.Count(row => keys.All(key => Numbers.Index(row[key.Position]) >= 0)) >= 3 * table.Sample.Length;
        int distinct = ColumnRoles.DistinctRows(table, keys);
        return (table.HasHeading, areIndices) switch
        {
            (true, _) when measured > 0 => columns.Count(column => !column.IsMeasured && column.Repeats) > (measured > 1 ? 1 : 0) && columns.Length - measured > 1
                ? listed : TextLayout.Matrix,
            (_, true) when !columns[^1].IsWhole || table.Sample.All(row => HasOnlyLastPoint(row, columns)) => listed,
            _ when 10 * distinct < 9 * table.Sample.Length => TextLayout.Matrix,
            _ when IsGrid(table, keys, distinct) => areIndices ? listed : TextLayout.Labels,
            (false, false) => TextLayout.Matrix,
            _ => throw new TensorFormatException(
                "Each row could be a row of a matrix, or the place of an entry followed by its value. " +
                $"Say which with {OptionNames.Layout}: matrix or {(table.HasHeading ? "labels" : "coordinates")}."),
        };
    }

    private static bool HasOnlyLastPoint(Row row, Column[] columns) =>
        row[columns[^1].Position].Contains('.') && !row[columns[0].Position].Contains('.');

    /// <summary>Whether the rows fill so much of the grid of their keys that chance would have repeated some.</summary>
    private static bool IsGrid(Table table, Column[] keys, int distinct)
    {
        double cells = keys.Aggregate(1.0, (product, key) => product * ColumnRoles.DistinctRows(table, [key]));
        double rows = table.Sample.Length, expectedRepeats = rows * (rows - 1) / (2 * cells);
        return keys.Any(key => key.Repeats) && (cells == rows ? distinct == rows : expectedRepeats > 5 * (1 + rows - distinct));
    }
}
