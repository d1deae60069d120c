using System.Runtime.InteropServices;
using BayesTucker.IO.Arrays;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>Reads a table with a column of labels per mode and a column of values. It is dense if it lists every entry.</summary>
internal static class LongTableReader
{
    public static Contents Read(Table table, ReadOptions options)
    {
        var (modes, value) = ColumnRoles.Of(table, options);
        var (entries, spellings) = Collect(table, modes, value);
        LabelOrder[] labels = Order(merge: true);
        var sorted = Sort();
        if (sorted.Conflict is not null && labels.Any(mode => mode.Merged is not null))
        {
            // Labels such as Co and CO that occur with the same other labels are different things.
            labels = Order(merge: false);
            sorted = Sort();
            table.Notes.Add(
                "Kept apart labels that differ only in case or spelling, since they occur with the same other labels.");
        }

        if (sorted.Conflict is var (one, other))
        {
            throw new TensorFormatException(
                $"Lines {one} and {other} are duplicates: they have the same {string.Join(", ", modes.AsEnumerable())}. " +
                $"Keep one, average them, or add a column that tells them apart to {OptionNames.Columns}.");
        }

        table.Notes.AddRange(labels.Select(mode => mode.Merged).OfType<string>().Concat(sorted.Notes));
        int[] shape = Shape();
        var annotations = new Annotations
        {
            Modes = [.. modes.Select((column, n) =>
                new ModeInfo(column.Heading.Length > 0 ? column.Heading : ModeInfo.DefaultName(n), labels[n].Labels))],
            ValueName = value.Heading.Length > 0 ? value.Heading : null,
        };
        int[][]? indices = Shapes.Cells(shape) == sorted.Values.Length ? null : sorted.Indices;
        return new Contents(sorted.Values, shape, ElementOrder.RowMajor, indices) { Annotations = annotations };

        LabelOrder[] Order(bool merge) =>
            [.. modes.Select((column, n) => LabelOrder.Of(spellings[n], column, table, options.DateOrder, merge))];

        int[] Shape() => Array.ConvertAll(labels, mode => mode.Labels.Length);

        EntryCollector.Sorted Sort() => entries.Sort(Shape(), n => code => labels[n].IndexOf[code]);
    }

    /// <summary>Reads the rows, and numbers each mode's spellings as they first appear.</summary>
    private static (EntryCollector, List<Spelling>[]) Collect(Table table, Column[] modes, Column value)
    {
        table.Values.Preview(table.Sample.Select(row => row[value.Position]));
        var entries = new EntryCollector(modes.Length);
        var known = Array.ConvertAll(modes, _ => new Dictionary<string, int>());
        var spellings = Array.ConvertAll(modes, _ => new List<Spelling>());
        int[] codes = new int[modes.Length];
        foreach (var row in table.Rows(modes.Append(value).Max(column => column.Position)))
        {
            for (int n = 0; n < modes.Length; n++)
            {
                string cell = row.Cells[modes[n].Position];
                ref int code = ref CollectionsMarshal.GetValueRefOrAddDefault(known[n], cell, out bool exists);
                if (!exists)
                {
                    code = spellings[n].Count;
                    spellings[n].Add(cell.Length > 0 ? new Spelling(cell, row.Line) : throw row.Error(
                        $"the label for {modes[n]} is empty. Fill it in, or remove the row."));
                }

                codes[n] = code;
                spellings[n][code].Count++;
            }

            entries.Add(codes, table.Values.Read(row, value.Position), row.Line);
        }

        return entries.Count > 0 ? (entries, spellings) : throw new TensorFormatException("The table has no rows of data.");
    }
}
