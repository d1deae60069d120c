using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Text;

/// <summary>Reads a table whose cells are a matrix's entries, perhaps with a heading above and names on the left.</summary>
internal static class MatrixReader
{
    public static Contents Read(Table table, ReadOptions options, CancellationToken cancellation)
    {
        var time = options.RowLabels == false ? null : Layouts.LeadingTime(table, options.IsOnGrid);
        if (time is not null && options.IsOnGrid)
        {
            var roles = new ColumnRoles(time.Columns, [.. table.Columns.Except(time.Columns)], time) { IsWide = true };
            return LongTableReader.Read(table, roles, options, cancellation);
        }

        Column[] names = time?.Columns ?? ((options.RowLabels ?? HasNames(table)) ? table.Columns[..1] : []);
        Column[] columns = [.. table.Columns.Except(names)];
        table.Values.Preview(table.Sample.SelectMany(row => columns.Select(column => row[column.Position])));
        var (cells, rows) = LabelColumn.Read(table, names, columns, table.Columns[^1].Position);
        var across = new ModeInfo(
            ModeInfo.DefaultName(1), table.HasHeading ? columns.Select(column => table.Label(column.Heading)) : null);
        var annotations = new Annotations { Modes = [Down(table, names, cells), across] };
        string left = names switch
        {
            [] => "",
            [_] => ", with row names in the first column",
            _ => ", with the time in its first columns",
        };
        table.Notes.Add($"Read the table as a matrix{(table.HasHeading ? ", below a heading" : "")}{left}.");
        if (time is { Columns.Length: > 1 })
        {
            var axis = TimeAxis.AsListed(time.Read(cells, rows.Lines, options.DateOrder, cancellation));
            annotations = new() { Modes = [axis.Modes[0], across], Table = new([0], IsWide: true, Time: axis.Layout) };
            table.Notes.AddRange(axis.Note is null ? [] : [TimeAxis.Uneven]);
        }
        else
        {
            if (time is not null && IsUneven(time, cells, rows.Lines, options, cancellation))
            {
                table.Notes.Add(TimeAxis.Uneven);
            }

            if (names is [] && options.RowLabels is null && IsAxis(table))
            {
                table.Notes.Add(
                    "The first column rises in equal steps, and was read as data. If it labels the rows, " +
                    $"give {OptionNames.RowLabels}.");
            }
        }

        var matrix = new Contents(rows.Values, [rows.Count, columns.Length], ElementOrder.RowMajor) { Annotations = annotations };
        return !table.HasHeading && options.RowLabels is null && options.Shape is null
            ? StackedScans.Unstack(matrix) ?? matrix
            : matrix;
    }

    /// <summary>
    /// Below a heading of numbers, a corner that is a number itself heads a column of data, unless it is a zero.
    /// </summary>
    private static bool HasNames(Table table) => table.Columns is [var first, _, ..]
        && (!first.IsNumeric || (table.HasHeading && first.Heading.Length == 0)
            || (table.HasNumericHeading && Numbers.Parse(first.Heading) is var corner
                && (corner is null || (corner == 0 && IsAxis(table)))));

    private static bool IsAxis(Table table) => table.Sample.Length > 3
        && TableHead.Steps(table.Sample.Select(row => row[table.Columns[0].Position])) is var steps
        && TableHead.IsEven(steps) && TableHead.IsOrdered(steps);

    private static ModeInfo Down(Table table, Column[] names, LabelColumn[] cells)
    {
        string[]? labels = cells is [var only] ? [.. only.Spellings.Select(spelling => table.Label(spelling.Text))] : null;
        return new(
            names is [{ Heading: [_, ..] heading }] && !Numbers.IsNumber(heading) ? heading : ModeInfo.DefaultName(0),
            labels is null ? null : Array.ConvertAll(cells[0].Codes, code => labels[code]));
    }

    /// <summary>Row names are kept as they are spelt, so those that are no clear times are no fault.</summary>
    private static bool IsUneven(
        TimeColumns time, LabelColumn[] cells, int[] lines, ReadOptions options, CancellationToken cancellation)
    {
        try
        {
            var times = time.Read(cells, lines, options.DateOrder, cancellation);
            return !TimeGrid.IsEven(Array.ConvertAll(times.Cells.Codes, code => times.Moments.Times[code]));
        }
        catch (TensorFormatException)
        {
            return false;
        }
    }
}
