using BayesTucker.IO.Arrays;
using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>
/// Reads a table whose rows are placed by their labels, with one or more columns of values. It is dense if it lists every
/// entry, has several columns of values or is put on a grid of times.
/// </summary>
internal static class LongTableReader
{
    public static TableReading Read(TablePlan plan, TableCells cells, ReadOptions options, CancellationToken cancellation)
    {
        var (table, rows) = (plan.Table, cells.Rows);
        Column[] timed = plan.Time?.Columns ?? [], others = [.. plan.Keys.Except(timed)];
        Limits.CheckModes(plan.Order(options));
        Array.ForEach(plan.Keys, key => RefuseEmptyLabel(key, cells.Labels[key]));
        options = options with { DecimalMark = table.Values.Mark };
        var typical = plan.Time is null ? null : cells.Times!.Value.InOneYear();
        var time = plan.Time is null ? null : AxisOf(typical ?? cells.Times!.Value);
        if (typical?.Moments.Times[0].Year is { } year)
        {
            table.Notes.Add($"The months follow each other but come from different years, so all were put in {year}.");
        }

        RefusePeriods(plan, cells, options);
        var (keys, merged) = Place(merge: true);
        if (merged.Conflict is not null && keys.Any(key => key.Merged is not null) && Place(merge: false) is var apart
            && (apart.Rows.Conflict is null || options.Repeats is null))
        {
            // Labels such as Co and CO that occur with the same other labels are different things.
            (keys, merged) = apart;
            table.Notes.Add(
                "Kept apart labels that differ only in case or spelling, since they occur with the same other labels.");
        }

        if (options.Repeats is null && merged.Conflict is var (one, other))
        {
            throw new TensorFormatException(
                $"Lines {one} and {other} are duplicates: they have the same {string.Join(", ", plan.Keys.AsEnumerable())}" +
                $"{(options.IsOnGrid ? ", to the nearest step" : "")}. Keep one, say what to do with {OptionNames.Repeats}, " +
                $"or add a column that tells them apart to {OptionNames.Columns}.");
        }

        bool isUneven = time is null
            && keys.Any(key => Dates.OfLabels(key.Modes[0].Labels) is { } days && !TimeGrid.IsEven(days));
        table.Notes.AddRange(
            [.. keys.Select(key => key.Merged).Append(isUneven ? TimeAxis.Uneven : time?.Note)
                .OfType<string>(), .. merged.Notes]);
        int taken = merged.Values.Length / rows.Width;
        Emptiness.Refuse(plan, keys, taken, options);
        return new(plan, rows, Arrange(plan, keys, merged, time, options), keys)
        {
            PlacesTaken = taken,
            MovesTimes = typical is not null || time?.MovesRows == true,
        };

        TimeAxis AxisOf(RowTimes times) => options.IsOnGrid
            ? TimeAxis.OnGrid(times, others is [] ? Partition.Whole(rows.Count) : cells.RowsBy(others), options)
            : TimeAxis.Sorted(times);

        (TableKey[] Keys, KeyedRows.Merged Rows) Place(bool merge)
        {
            List<TableKey> all =
                [.. others.Select(key => KeyOf(key, cells.Labels[key].Select(table.Label), options, merge, cancellation))];
            if (time is not null)
            {
                int place = options.Fold is null ? all.Count(key => Before(key.Columns[0], timed[0])) : 0;
                all.Insert(place, new TableKey(timed, time.Modes, time.Places, time.Length));
            }

            return ([.. all], (rows with { Keys = [.. all.Select(key => key.Places)] })
                .Merge([.. all.Select(key => key.Length)], options, cancellation));
        }

        bool Before(Column one, Column other) => Array.IndexOf(plan.Keys, one) < Array.IndexOf(plan.Keys, other);
    }

    /// <summary>
    /// Dates on a grid finer than a day would put every row at midnight. The periods that a key counts cannot be made times
    /// instead, since days on which the clocks change have more or fewer of them.
    /// </summary>
    private static void RefusePeriods(TablePlan plan, TableCells cells, ReadOptions options)
    {
        if (plan.Time is { } time && options.Step?.Ticks is > 0 and < TimeSpan.TicksPerDay
            && plan.Keys.Except(time.Columns).LastOrDefault(key => key is { IsWhole: true, Levels: > 1 }) is { } period
            && cells.Times!.Value.Moments.Times.All(moment => moment.TimeOfDay == TimeSpan.Zero))
        {
            throw new TensorFormatException(
                $"{OptionNames.Step} is shorter than a day, but {Column.Describe(time.Columns)} has only dates, and {period} " +
                $"is read as a key. Give a step of 1d, which keeps it as a mode of its own. If it holds hours, name it after " +
                $"the date in {OptionNames.TimeColumns}.");
        }
    }

    private static void RefuseEmptyLabel(Column column, LabelColumn labels)
    {
        if (labels.Spellings.Find(spelling => spelling.Text.Length == 0) is { } empty)
        {
            throw new TensorFormatException(
                $"Line {empty.Line}: the label for {column} is empty. Fill it in, or remove the row.");
        }
    }

    private static TableKey KeyOf(
        Column column, LabelColumn cells, ReadOptions options, bool merge, CancellationToken cancellation)
    {
        var order = LabelOrder.Of(cells.Spellings, column.ToString(), options, merge, cancellation);
        return new TableKey(
            [column], [new ModeInfo(column.Heading, order.Labels)], CoordinateSort.Reorder(order.IndexOf, cells.Codes),
            order.Labels.Length, order.Merged);
    }

    private static Contents Arrange(
        TablePlan plan, TableKey[] keys, KeyedRows.Merged rows, TimeAxis? time, ReadOptions options)
    {
        var table = plan.Table;
        ModeInfo[] across = plan.IsWide
            ? [new("", table.HasHeading ? plan.Values.Select(column => table.Label(column.Heading)) : null)]
            : [];
        ModeInfo[] modes = [.. keys.SelectMany(key => key.Modes).Concat(across)
            .Select((mode, n) => mode.Name.Length > 0 ? mode : new ModeInfo(ModeInfo.DefaultName(n), mode.Labels))];
        int[] shape = Array.ConvertAll(modes, mode => mode.Labels?.Count ?? plan.Values.Length);
        int First(TableKey key) => keys.TakeWhile(other => other != key).Sum(other => other.Modes.Length);
        var annotations = new Annotations
        {
            Modes = modes,
            ValueName = !plan.IsWide && plan.Values[0].Heading.Length > 0 ? plan.Values[0].Heading : null,
            Table = time is null && !plan.IsWide ? null : new TableLayout(
                [.. keys.OrderBy(key => Array.IndexOf(plan.Keys, key.Columns[0])).Select(First)], plan.IsWide,
                time is null ? 0 : First(keys.First(key => key.Modes == time.Modes)), time?.Layout),
        };
        bool isFull = Shapes.Cells(shape) == rows.Values.Length;
        return isFull || plan.IsWide || options.IsOnGrid
            ? new(isFull ? rows.Values
                : Spread(rows, keys, plan.Values.Length), shape, ElementOrder.RowMajor)
            { Annotations = annotations }
            : new(rows.Values, shape, ElementOrder.RowMajor, rows.Keys) { Annotations = annotations };
    }

    /// <summary>Every entry, with NaN for the rows that are absent.</summary>
    private static double[] Spread(KeyedRows.Merged rows, TableKey[] keys, int width)
    {
        int length = Limits.DenseLength([.. keys.Select(key => (long)key.Length), width]);
        Limits.CheckMemory(length);
        double[] values = GC.AllocateUninitializedArray<double>(length);
        values.AsSpan().Fill(double.NaN);
        for (int r = 0; r < rows.Values.Length / width; r++)
        {
            int position = 0;
            for (int n = 0; n < keys.Length; n++)
            {
                position = (position * keys[n].Length) + rows.Keys[n][r];
            }

            rows.Values.AsSpan(r * width, width).CopyTo(values.AsSpan(position * width));
        }

        return values;
    }
}
