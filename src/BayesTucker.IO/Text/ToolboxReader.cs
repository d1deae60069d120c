using BayesTucker.IO.Arrays;

namespace BayesTucker.IO.Text;

/// <summary>
/// Reads the text that Tensor Toolbox and pyttb export: a type, the number of modes, the shape, and then the entries.
/// </summary>
internal static class ToolboxReader
{
    /// <summary>The type, if the first two lines are a type and a number.</summary>
    public static string? TypeOf(string sample) =>
        sample.Split(['\r', '\n'], 3, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
            is [var type, var order, ..]
        && type.ToLowerInvariant() is ("tensor" or "sptensor" or "matrix" or "ktensor") and var known
            && Numbers.Index(order) >= 0 ? known : null;

    public static Contents Read(TextSource text, string type, ReadOptions options, CancellationToken cancellation)
    {
        if (type == "ktensor")
        {
            throw new TensorFormatException("It holds a factored ktensor, not a tensor's entries. Export full(K) instead.");
        }

        using var reader = text.Open();
        using var rows = Row.Parse(reader, Row.Blanks).Skip(1).GetEnumerator();
        int[] shape = Counts(rows, Counts(rows, 1)[0]);
        Limits.CheckModes(shape.Length);
        var values = new ValueReader(options, Row.Blanks);
        if (shape.Contains(0))
        {
            throw new TensorFormatException($"The array is empty: its shape is {string.Join('×', shape)}.");
        }

        int count = type == "sptensor" ? Counts(rows, 1)[0] : Limits.DenseLength([.. shape]);
        var contents = type == "sptensor"
            ? CoordinateReader.Read(
                Entries, [.. Enumerable.Range(0, shape.Length)], shape, options with { Share = null }, cancellation)
            : new Contents(
                [.. Rest(rows).SelectMany(row => row.Cells.Select((_, c) => values.Read(row, c))).Take(count + 1)],
                shape,
                type == "matrix" ? ElementOrder.RowMajor : ElementOrder.ColumnMajor);
        return contents.Values.Length == count ? contents : throw new TensorFormatException(
            $"The file is truncated or damaged: it promises {count} entries, " +
            $"but has {(contents.Values.Length < count ? contents.Values.Length : "more")}.");

        KeyedRows Entries(Func<IKeyReader> newKeys)
        {
            int header = rows.Current.Line;
            return new RowScan(IsEntry, newKeys, [shape.Length], values).Read(text, Row.Blanks);

            bool IsEntry(RowReader row) => row.Line > header && (row.Count == shape.Length + 1
                ? true
                : throw row.Error($"the row has {row.Count} cells, but needs {shape.Length + 1}."));
        }
    }

    private static int[] Counts(IEnumerator<Row> rows, int length) =>
        !rows.MoveNext() ? throw new EndOfStreamException()
        : Array.ConvertAll(rows.Current.Cells, Numbers.Index) is var counts && counts.Length == length && !counts.Contains(-1)
            ? counts
        : throw rows.Current.Error($"the header needs {length} whole numbers here.");

    private static IEnumerable<Row> Rest(IEnumerator<Row> rows)
    {
        while (rows.MoveNext())
        {
            yield return rows.Current;
        }
    }
}
