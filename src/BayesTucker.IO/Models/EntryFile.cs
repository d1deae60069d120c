using System.Globalization;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Dispatch;
using BayesTucker.IO.Reading;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>Reads lists of entries to predict, and writes their predictions.</summary>
internal static class EntryFile
{
    /// <summary>How many rows of titles may stand above a heading.</summary>
    private const int MostTitles = 20;

    /// <summary>One entry, with commas between its words.</summary>
    public static int[] Parse(string text, EntryNames names) =>
        names.Find([.. Row.Parse(new StringReader(text), ',').SelectMany(row => row.Cells)], $"Entry {Row.Quote(text)}");

    /// <summary>
    /// A table or a matrix with a row per entry. Columns are found by the modes' names, or else taken in order.
    /// </summary>
    public static List<int[]> Read(string path, EntryNames names, ReadOptions options, CancellationToken cancellation)
    {
        return InputStream.Use(path, ReadText, cancellation) ?? ReadMatrix(path, names, cancellation);

        List<int[]>? ReadText(Stream stream)
        {
            var source = new Source(stream);
            return Signatures.Of(source.Start(1 << 12), path) != TensorFormat.None ? null
                : TextSource.Read(source, options.Encoding, text => ReadTable(text, names, options));
        }
    }

    /// <summary>Writes a row for each entry: its words, then the mean, the standard deviation and any further columns.</summary>
    public static void Write(
        Stream stream, EntryNames names, int[][] entries, Prediction[] predictions, (string Heading, double[] Values)[] columns,
        char delimiter, bool isFile)
    {
        using var table = new TableWriter(stream, delimiter, isFile && TableWriter.NeedsMark(names.Data.Modes));
        table.Row([.. names.Data.Modes.Select(mode => mode.Name), "mean", "std", .. columns.Select(column => column.Heading)]);
        foreach (var (e, entry) in entries.Index())
        {
            for (int n = 0; n < entry.Length; n++)
            {
                table.Text(names.Word(n, entry[n]));
            }

            table.Number(predictions[e].Mean);
            table.Number(predictions[e].Std);
            Array.ForEach(columns, column => table.Number(column.Values[e]));
            table.EndRow();
        }
    }

    private static List<int[]> ReadMatrix(string path, EntryNames names, CancellationToken cancellation) =>
        TensorFile.Read(path, cancellation: cancellation).Dense is { Shape: [_, int width] } matrix
            ? [.. matrix.Storage.Select(number => number.ToString(CultureInfo.InvariantCulture)).Chunk(width)
                .Select((row, r) => names.Find(row, $"{path}, row {r}"))]
            : throw new TensorFormatException(
                $"{path} is not a list of entries. Give a matrix with a row per entry and a column per mode.");

    private static List<int[]> ReadTable(TextSource text, EntryNames names, ReadOptions options)
    {
        string sample = text.Sample();
        char delimiter = options.Delimiter ?? Delimiters.Find(sample);
        var (first, columns) = FindHeading(
            [.. Row.Parse(new StringReader(sample), delimiter).Where(IsData).Take(MostTitles)], names);
        using var reader = text.Open();
        List<int[]> entries =
            [.. Row.Parse(reader, delimiter).Where(IsData).Skip(first).Select(row => names.Find(Words(row), $"Line {row.Line}"))];
        return entries.Count > 0 ? entries : throw new TensorFormatException("The file lists no entries.");

        bool IsData(Row row) => !row.IsMarked || names.Data.Modes.Where((_, n) => names.IndexOf(n, row[0]) is not null).Any();

        // Without a heading a row may end in a value, as in the data's own file.
        string[] Words(Row row) => columns is not null ? Array.ConvertAll(columns, column => row[column])
            : row.Cells.Length == names.Data.Sizes.Length + 1 ? row.Cells[..^1]
            : row.Cells;
    }

    /// <summary>The number of rows above the entries, and each mode's column if a heading names them all.</summary>
    private static (int First, int[]? Columns) FindHeading(Row[] rows, EntryNames names)
    {
        var modes = names.Data.Modes;
        foreach (var (r, row) in rows.Index())
        {
            int[] columns = [.. modes.Select(mode => Array.FindIndex(
                row.Cells, cell => TableWriter.Unguard(cell).Equals(mode.Name, StringComparison.OrdinalIgnoreCase)))];
            if (!columns.Contains(-1) && columns.Distinct().Count() == columns.Length)
            {
                return (r + 1, columns);
            }
        }

        // Text above columns of indices can only be a heading. Above labels it might be a mistyped entry.
        bool isHeading = rows is [var top, ..] && top.Cells.All(Numbers.IsText)
            && modes.Where((_, n) => Numbers.IsNumber(names.Word(n, 0))).Any();
        return (isHeading ? 1 : 0, null);
    }
}
