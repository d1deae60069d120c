using BayesTucker.Tensors;

namespace BayesTucker.IO.Text;

/// <summary>Writes a tensor as text, one entry to a line.</summary>
internal static class TextOutput
{
    /// <summary>
    /// Starts the comment that records a coordinate file's shape and first index, neither of which its lines need show.
    /// </summary>
    public const string ShapeComment = "# shape";

    /// <summary>
    /// Writes coordinates, counted from 1 unless the data came from a list counted from 0. A dense tensor's gaps are left out.
    /// </summary>
    public static void WriteCoordinates(Stream stream, TensorData data)
    {
        using var table = new TableWriter(stream, ' ');
        int first = data.Annotations.IndexBase ?? 1;
        table.Line($"{ShapeComment} {string.Join(' ', data.Sizes)} counted from {first}");
        WriteEntries(table, data, (_, index) => table.Number(index + first), keepGaps: data.Sparse is not null);
    }

    /// <summary>Writes a long table with a heading, or a matrix as it was read.</summary>
    public static void WriteTable(Stream stream, TensorData data, char delimiter)
    {
        using var table = new TableWriter(stream, delimiter, TableWriter.NeedsMark([.. data.Modes, new(data.ValueName)]));
        if (data is { Format: TensorFormat.Matrix, Dense.Order: 2 })
        {
            WriteMatrix(table, data);
            return;
        }

        table.Row([.. data.Modes.Select(mode => mode.Name), data.ValueName]);
        WriteEntries(table, data, (mode, index) => WriteLabel(table, data, mode, index), keepGaps: true);
    }

    private static void WriteLabel(TableWriter table, TensorData data, int mode, int index)
    {
        if (data.Modes[mode].Labels is { } labels)
        {
            table.Text(labels[index]);
        }
        else
        {
            table.Number(index + data.IndexBase);
        }
    }

    private static void WriteEntries(TableWriter table, TensorData data, Action<int, int> writeIndex, bool keepGaps)
    {
        double[] values = data.Storage;
        int[] index = new int[data.Sizes.Length];
        for (int e = 0; e < values.Length; e++, Shapes.Advance(index, data.Sizes))
        {
            if (keepGaps || !double.IsNaN(values[e]))
            {
                for (int n = 0; n < index.Length; n++)
                {
                    writeIndex(n, data.Sparse?.IndexStorage[n][e] ?? index[n]);
                }

                table.Number(values[e]);
                table.EndRow();
            }
        }
    }

    private static void WriteMatrix(TableWriter table, TensorData data)
    {
        var (rows, columns) = (data.Modes[0], data.Modes[1]);
        if (columns.Labels is { } headings)
        {
            table.Row(rows.Labels is null ? headings : [rows.Name == ModeInfo.DefaultName(0) ? "" : rows.Name, .. headings]);
        }

        for (int i = 0; i < data.Sizes[0]; i++)
        {
            if (rows.Labels is { } names)
            {
                table.Text(names[i]);
            }

            foreach (double value in data.Dense!.Values.Slice(i * data.Sizes[1], data.Sizes[1]))
            {
                table.Number(value);
            }

            table.EndRow();
        }
    }
}
