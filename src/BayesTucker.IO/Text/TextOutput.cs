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
        var (values, index) = (data.Storage, new int[data.Sizes.Length]);
        for (int e = 0; e < values.Length; e++, Shapes.Advance(index, data.Sizes))
        {
            if (data.Sparse is not null || !double.IsNaN(values[e]))
            {
                Array.ForEach(data.Sparse?.IndexOf(e) ?? index, i => table.Number(i + first));
                table.Number(values[e]);
                table.EndRow();
            }
        }
    }

    /// <summary>Writes a table as it was read, or else a long one with a heading.</summary>
    public static void WriteTable(Stream stream, TensorData data, char delimiter)
    {
        ModeInfo times = new(data.ValueName, data.Annotations.Table?.Time?.Fields.Select(field => field.Heading));
        using var table = new TableWriter(stream, delimiter, TableWriter.NeedsMark([.. data.Modes, times]));
        new TableRows(data).Write(table);
    }
}
