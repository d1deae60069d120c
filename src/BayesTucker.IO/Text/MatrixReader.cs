using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Text;

/// <summary>Reads a table whose cells are a matrix's entries, perhaps with a heading above and names on the left.</summary>
internal static class MatrixReader
{
    public static TableReading Read(TablePlan plan, TableCells cells)
    {
        var table = plan.Table;
        var across = new ModeInfo(
            ModeInfo.DefaultName(1), table.HasHeading ? plan.Values.Select(column => table.Label(column.Heading)) : null);
        bool areNames = plan.Time is null or { Columns: [_], Style.IsPlain: true };
        var axis = areNames ? null : TimeAxis.AsListed(cells.Times!.Value);
        table.Notes.AddRange((areNames ? IsUneven(cells) : axis!.Note is not null) ? [TimeAxis.Uneven] : []);
        var matrix = new Contents(cells.Rows.Values, [cells.Rows.Count, plan.Values.Length], ElementOrder.RowMajor)
        {
            Annotations = new()
            {
                Modes = [axis?.Modes[0] ?? Down(plan, cells), across],
                Table = axis is null ? null : new([0], IsWide: true, Time: axis.Layout),
            },
        };
        return new(plan, cells.Rows, matrix, []);
    }

    private static ModeInfo Down(TablePlan plan, TableCells cells)
    {
        if (plan.Keys is not [var names])
        {
            return new(ModeInfo.DefaultName(0));
        }

        string[] labels = [.. cells.Labels[names].Spellings.Select(spelling => plan.Table.Label(spelling.Text))];
        return new(
            Numbers.IsText(names.Heading) ? names.Heading : ModeInfo.DefaultName(0),
            Array.ConvertAll(cells.Labels[names].Codes, code => labels[code]));
    }

    /// <summary>Row names are kept as they are spelt, so those that are no clear times are no fault.</summary>
    private static bool IsUneven(TableCells cells)
    {
        try
        {
            return cells.Times?.Value is { } times
                && !TimeGrid.IsEven(Array.ConvertAll(times.Cells.Codes, code => times.Moments.Times[code]));
        }
        catch (TensorFormatException)
        {
            return false;
        }
    }
}
