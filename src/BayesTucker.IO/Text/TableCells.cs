namespace BayesTucker.IO.Text;

/// <summary>The cells of every row of a table, in those columns that its plan may need.</summary>
/// <param name="Labels">The keys, and the columns that may be keys.</param>
/// <param name="Rows">The values and the lines.</param>
/// <param name="Times">The times, which are read only if they are asked for.</param>
internal sealed record TableCells(Dictionary<Column, LabelColumn> Labels, KeyedRows Rows, Lazy<RowTimes>? Times)
{
    /// <summary>The rows by some of the columns of labels.</summary>
    public Partition RowsBy(params Column[] columns) => Partition.Of(columns.Select(column => Labels[column]));

    /// <summary>Reads the rows, and settles by them what the plan left open.</summary>
    public static (TablePlan Plan, TableCells Cells) Read(TablePlan plan, ReadOptions options, CancellationToken cancellation)
    {
        var table = plan.Table;
        Column[] labelled = [.. plan.Keys, .. (plan.Candidates ?? []).Select(candidate => candidate.Column)];
        bool isOpen = plan.Candidates is not null && options.ValueColumn is null;
        table.Values.Expect(plan.Values, mayHoldRemarks: isOpen && plan.Values.Any(column => column.HasCells));
        table.Values.Preview(table.Sample.SelectMany(row => plan.Values.Select(column => row[column.Position])));
        string[] notes = [.. table.Values.Marks.Separate(plan.Values), .. table.Values.Marks.CheckCommas(table, plan.Values)];

        // A cell that is left out between blanks shifts the others, and shows only as a short row.
        int last = labelled.Concat(plan.Values).Concat(table.Columns.Where(column => isOpen && column.IsMostlyFilled))
            .Max(column => column.Position);
        var (labels, rows) = LabelColumn.Read(table, labelled, plan.Values, last);
        if (rows.Count == 0)
        {
            throw new TensorFormatException("The table has no rows of data.");
        }

        notes = [.. notes, .. table.Values.Marks.Check(plan.Values, rows, table.Values.Mark)];
        table.Notes.AddRange(notes.Except(table.Notes).ToArray());
        var byColumn = labelled.Zip(labels).ToDictionary();
        var cells = new TableCells(byColumn, rows, plan.Time is not { } time ? null : new(() => RowTimes.Read(
            time, Array.ConvertAll(time.Columns, column => byColumn[column]), rows.Lines, options.DateOrder, cancellation)));
        if (plan.Candidates is null)
        {
            return (plan, cells);
        }

        var (settled, isFinal) = OpenRoles.Settle(plan, cells, options);
        if (!isFinal)
        {
            return Read(settled, options, cancellation);
        }

        HashSet<Column> kept = [.. settled.Values];
        return (settled, cells with { Rows = rows.Keeping(Array.ConvertAll(plan.Values, kept.Contains)) });
    }
}
