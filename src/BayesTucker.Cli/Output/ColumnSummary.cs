using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>Shows how a table was read.</summary>
internal static class ColumnSummary
{
    /// <summary>A longer run of columns of values takes one line.</summary>
    private const int LongestRun = 12;

    /// <summary>Adds a table's dialect and the role of each column. Other data adds nothing.</summary>
    public static void Columns(this Summary summary, TensorData data)
    {
        if (data.Annotations.Description is not { } table)
        {
            return;
        }

        bool isSheet = data.Variable is not null;
        string delimiter = table.Delimiter switch { '\t' => "tabs", ' ' => "blanks", var other => $"'{other}'" };
        summary.Line("Table", (table.HeadingLine is { } line ? $"heading on line {line}" : "no heading")
            + $", data from line {table.FirstLine}" + (isSheet ? "" : $", {delimiter} between cells")
            + (table.DecimalMark == ',' ? ", decimal commas" : ""));
        summary.Field("table", new Summary().Field("headingLine", table.HeadingLine).Field("firstLine", table.FirstLine)
            .Field("delimiter", isSheet ? null : table.Delimiter).Field("decimalMark", table.DecimalMark));
        summary.Field("columns", table.Columns.Select(column => new Summary().Field("position", column.Position)
            .Field("name", column.Name).Field("role", column.Role.ToString().ToLowerInvariant()).Field("detail", column.Detail)));
        for (int c = 0, run; c < table.Columns.Length; c += run)
        {
            run = table.Columns.Skip(c).TakeWhile(column => column.Role == ColumnRole.Value).Count();
            run = run > LongestRun ? run : 1;
            var (first, last) = (table.Columns[c], table.Columns[c + run - 1]);
            summary.Line(
                run == 1 ? $"Column {first.Position}" : $"Columns {first.Position}-{last.Position}",
                run == 1 ? first.ToString() : last.Name.Length > 0 ? $"{first.Name} to {last.Name}: values" : "values");
        }
    }
}
