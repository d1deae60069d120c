using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Text;

/// <summary>Reads a table whose cells are a matrix's entries, perhaps with a heading above and names on the left.</summary>
internal static class MatrixReader
{
    public static Contents Read(Table table)
    {
        var first = table.Columns[0];
        bool hasNames = table.Columns.Length > 1
            && (!first.IsNumeric || table.HasNumericHeading || (table.HasHeading && first.Heading.Length == 0));
        var columns = table.Columns[(hasNames ? 1 : 0)..];
        table.Values.Preview(table.Sample.SelectMany(row => columns.Select(column => row[column.Position])));
        List<double> values = [];
        List<string> names = [];
        foreach (var row in table.Rows(columns[^1].Position))
        {
            if (values.Capacity - values.Count < columns.Length)
            {
                Limits.CheckMemory(3.0 * Limits.DenseLength([(long)values.Count + columns.Length]));
            }

            values.AddRange(columns.Select(column => table.Values.Read(row, column.Position)));
            if (hasNames)
            {
                names.Add(table.Label(row[first.Position]));
            }
        }

        ModeInfo[] modes =
        [
            new(hasNames && first.Heading.Length > 0 ? first.Heading : ModeInfo.DefaultName(0), hasNames ? names : null),
            new(ModeInfo.DefaultName(1), table.HasHeading ? columns.Select(column => table.Label(column.Heading)) : null),
        ];
        table.Notes.Add(
            $"Read the table as a matrix{(table.HasHeading ? ", below a heading" : "")}" +
            $"{(hasNames ? ", with row names in the first column" : "")}.");
        return new Contents([.. values], [values.Count / columns.Length, columns.Length], ElementOrder.RowMajor)
        {
            Annotations = new() { Modes = modes },
        };
    }
}
