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
    /// <summary>
    /// So many modes, with so many cells for each row, come from columns of measurements that were taken for labels.
    /// </summary>
    private const double ManyModes = 6, CellsPerRow = 1e9;

    public static Contents Read(Table table, ColumnRoles roles, ReadOptions options, CancellationToken cancellation)
    {
        table.Values.Preview(table.Sample.SelectMany(row => roles.Values.Select(column => row[column.Position])));
        Column[] timed = roles.Time?.Columns ?? [], others = [.. roles.Modes.Except(timed)];
        var (cells, rows) = LabelColumn.Read(
            table, [.. others, .. timed], roles.Values, roles.Modes.Concat(roles.Values).Max(column => column.Position));
        Check(cells, [.. others, .. timed], rows);
        options = options with { DecimalMark = table.Values.Mark };
        var time = roles.Time?.Read(cells[others.Length..], rows.Lines, options.DateOrder, cancellation) is not { } times ? null
            : options.IsOnGrid ? TimeAxis.OnGrid(times, rows.Keys[..others.Length], options)
            : TimeAxis.Sorted(times);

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
                $"Lines {one} and {other} are duplicates: they have the same {string.Join(", ", roles.Modes.AsEnumerable())}" +
                $"{(options.IsOnGrid ? ", to the nearest step" : "")}. Keep one, say what to do with {OptionNames.Repeats}, " +
                $"or add a column that tells them apart to {OptionNames.Columns}.");
        }

        bool isUneven = time is null
            && keys.Any(key => Dates.OfLabels(key.Modes[0].Labels) is { } days && !TimeGrid.IsEven(days));
        table.Notes.AddRange(
            [.. keys.Select(key => key.Merged).Append(isUneven ? TimeAxis.Uneven : time?.Note)
                .OfType<string>(), .. merged.Notes]);
        return Arrange(table, roles, keys, merged, time, options);

        (Key[] Keys, KeyedRows.Merged Rows) Place(bool merge)
        {
            List<Key> all =
                [.. others.Select((column, n) => KeyOf(column, cells[n].Select(table.Label), options, merge, cancellation))];

            // A column that was kept only because the first rows could not show whether it varies is no mode if it does not.
            all.RemoveAll(key => key.Length == 1 && roles.Guessed.Contains(key.Column));
            if (time is not null)
            {
                int place = options.Fold is null ? all.Count(key => Before(key.Column, timed[0])) : 0;
                all.Insert(place, new Key(timed[0], time.Modes, time.Places, time.Length));
            }

            return ([.. all], (rows with { Keys = [.. all.Select(key => key.Places)] })
                .Merge([.. all.Select(key => key.Length)], options, cancellation));
        }

        bool Before(Column one, Column other) => Array.IndexOf(roles.Modes, one) < Array.IndexOf(roles.Modes, other);
    }

    private static void Check(LabelColumn[] cells, Column[] columns, KeyedRows rows)
    {
        foreach (var (column, labels) in columns.Zip(cells))
        {
            if (labels.Spellings.Find(spelling => spelling.Text.Length == 0) is { } empty)
            {
                throw new TensorFormatException(
                    $"Line {empty.Line}: the label for {column} is empty. Fill it in, or remove the row.");
            }
        }

        if (rows.Count == 0)
        {
            throw new TensorFormatException("The table has no rows of data.");
        }
    }

    private static Key KeyOf(Column column, LabelColumn cells, ReadOptions options, bool merge, CancellationToken cancellation)
    {
        var order = LabelOrder.Of(cells.Spellings, column.ToString(), options, merge, cancellation);
        return new Key(
            column, [new ModeInfo(column.Heading, order.Labels)], CoordinateSort.Reorder(order.IndexOf, cells.Codes),
            order.Labels.Length, order.Merged);
    }

    private static Contents Arrange(
        Table table, ColumnRoles roles, Key[] keys, KeyedRows.Merged rows, TimeAxis? time, ReadOptions options)
    {
        ModeInfo[] across = roles.IsWide
            ? [new("", table.HasHeading ? roles.Values.Select(column => table.Label(column.Heading)) : null)]
            : [];
        ModeInfo[] modes = [.. keys.SelectMany(key => key.Modes).Concat(across)
            .Select((mode, n) => mode.Name.Length > 0 ? mode : new ModeInfo(ModeInfo.DefaultName(n), mode.Labels))];
        int[] shape = Array.ConvertAll(modes, mode => mode.Labels?.Count ?? roles.Values.Length);
        int First(Key key) => keys.TakeWhile(other => other != key).Sum(other => other.Modes.Length);
        var annotations = new Annotations
        {
            Modes = modes,
            ValueName = !roles.IsWide && roles.Values[0].Heading.Length > 0 ? roles.Values[0].Heading : null,
            Table = time is null && !roles.IsWide ? null : new TableLayout(
                [.. keys.OrderBy(key => Array.IndexOf(roles.Modes, key.Column)).Select(First)], roles.IsWide,
                time is null ? 0 : First(keys.First(key => key.Modes == time.Modes)), time?.Layout),
        };
        if (options.Columns is null && shape.Length >= ManyModes && Shapes.Cells(shape) > CellsPerRow * rows.Values.Length)
        {
            throw new TensorFormatException(
                $"As labels, {shape.Length} columns would make a {Shapes.Describe(shape)} tensor that is nearly " +
                "empty. Name the " +
                $"columns of values with {OptionNames.ValueColumn}, and those of labels with {OptionNames.Columns}.");
        }

        bool isFull = Shapes.Cells(shape) == rows.Values.Length;
        return isFull || roles.IsWide || options.IsOnGrid
            ? new(isFull ? rows.Values
                : Spread(rows, keys, roles.Values.Length), shape, ElementOrder.RowMajor)
            { Annotations = annotations }
            : new(rows.Values, shape, ElementOrder.RowMajor, rows.Keys) { Annotations = annotations };
    }

    /// <summary>Every entry, with NaN for the rows that are absent.</summary>
    private static double[] Spread(KeyedRows.Merged rows, Key[] keys, int width)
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

    /// <summary>What places a row along one mode, or along the two of folded time.</summary>
    private sealed record Key(Column Column, ModeInfo[] Modes, int[] Places, int Length, string? Merged = null);
}
