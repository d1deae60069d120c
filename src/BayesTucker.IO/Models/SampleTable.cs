using BayesTucker.IO.Binary;
using BayesTucker.IO.Dispatch;
using BayesTucker.IO.Reading;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Models;

/// <summary>One column of a <see cref="SampleTable"/>, with an item for each sample of the data.</summary>
/// <param name="Name">Its heading.</param>
/// <param name="Words">Its cells as text, or null where nothing is known.</param>
/// <param name="Values">Its cells as numbers, or NaN where they are empty or text.</param>
internal sealed record SampleColumn(string Name, string?[] Words, double[] Values)
{
    /// <summary>Its first cell that is not a number, if any.</summary>
    public string? FirstText => Words.Where((word, i) => word is not null && double.IsNaN(Values[i])).FirstOrDefault();
}

/// <summary>Reads what is known about samples: a table with their names down the left, and a heading for each column.</summary>
internal static class SampleTable
{
    /// <summary>The columns of a table of numbers, laid out as the samples are.</summary>
    public static SampleColumn[] ReadNumbers(string path, ModeInfo names, int count) =>
        Place(path, OfNumbers(path, null, CancellationToken.None), names, count);

    /// <summary>The same for a table that may have words.</summary>
    public static SampleColumn[] Read(string path, ModeInfo names, int count, string? encoding, CancellationToken cancellation)
    {
        var worded = InputStream.Use(path, stream => WithText(stream, path, encoding), cancellation);
        return Place(path, worded ?? OfNumbers(path, encoding, cancellation), names, count);
    }

    /// <summary>A row may name a sample's file. The row of a sample that was left out is passed over.</summary>
    private static SampleColumn[] Place(string path, (string[] Rows, SampleColumn[] Columns) table, ModeInfo names, int count)
    {
        const int LeftOut = -1;
        static EntryNames Lookup(ModeInfo mode, int size) =>
            new(SavedModel.Describe([size, 1], new() { Modes = [mode, new("")] }), new());
        var kept = Lookup(names, count);
        var dropped = names.Origin?.LeftOut is [_, ..] labels ? Lookup(new("", labels), labels.Length) : null;
        int? Find(string row) => kept.IndexOf(0, row) ?? (dropped?.IndexOf(0, row) is null ? null : LeftOut);

        int?[] rowOf = new int?[count];
        foreach (var (r, row) in table.Rows.Index())
        {
            int sample = Find(row) ?? Find(Path.GetFileNameWithoutExtension(row)) ?? throw new TensorFormatException(
                $"{path}: There is no sample {Row.Quote(row)}. The first is {Row.Quote(kept.Word(0, 0))}.");
            if (sample != LeftOut)
            {
                rowOf[sample] = rowOf[sample] is null ? r
                    : throw new TensorFormatException($"{path}: A sample has two rows. Keep one for {Row.Quote(row)}.");
            }
        }

        return Array.ConvertAll(table.Columns, column => new SampleColumn(
            column.Name,
            Array.ConvertAll(rowOf, row => row is { } r ? column.Words[r] : null),
            Array.ConvertAll(rowOf, row => row is { } r ? column.Values[r] : double.NaN)));
    }

    /// <summary>A table of numbers alone is a matrix, in any of the formats that hold one.</summary>
    private static (string[] Rows, SampleColumn[] Columns) OfNumbers(
        string path, string? encoding, CancellationToken cancellation)
    {
        var options = new ReadOptions { Layout = TextLayout.Matrix, Header = true, RowLabels = true, Encoding = encoding };
        var table = TensorFile.Read(path, options, cancellation);
        if (table.Modes is not [{ Labels: { } rows }, { Labels: { } headings }])
        {
            throw new TensorFormatException(
                $"{path}: Give a table with a column of sample names and a column for each substance.");
        }

        static string? Word(double value) => double.IsNaN(value) ? null : FormattableString.Invariant($"{value}");
        double[] Column(int c) => [.. rows.Select((_, r) => table.Dense![r, c])];
        SampleColumn Read(string name, int c) => new(name, Array.ConvertAll(Column(c), Word), Column(c));
        return ([.. rows], [.. headings.Select(Read)]);
    }

    /// <summary>Null unless the file is text, and has a word among its values.</summary>
    private static (string[] Rows, SampleColumn[] Columns)? WithText(Stream stream, string path, string? encoding)
    {
        var source = new Source(stream);
        return Signatures.Of(source.Start(1 << 12), path) != TensorFormat.None ? null : TextSource.Read(source, encoding, Parse);

        static (string[], SampleColumn[])? Parse(TextSource text)
        {
            char delimiter = Delimiters.Find(text.Sample());
            using var reader = text.Open();

            // A title, a remark and a sample of which nothing is known have only their first cell.
            Row[] all = [.. Row.Parse(reader, delimiter).Where(row => row.Cells.Skip(1).Any(cell => cell.Length > 0))];
            if (all is not [var heading, .. var body] || !body.Any(row => row.Cells.Skip(1).Any(Numbers.IsText)))
            {
                return null;
            }

            foreach (var row in body.Where(row => row.Cells.Skip(heading.Cells.Length).Any(cell => cell.Length > 0)))
            {
                throw row.Error($"It has {row.Cells.Length} cells, but the heading has {heading.Cells.Length}.");
            }

            char mark = DecimalMark([.. body.SelectMany(row => row.Cells.Skip(1))], delimiter);
            SampleColumn Column(int c)
            {
                // A class may well be called "none", or "-" beside "+".
                bool hasNumbers = body.Any(row => Numbers.IsNumber(row[c]));
                bool hasPlus = body.Any(row => row[c] == "+");
                bool IsClass(string cell) =>
                    !hasNumbers && (cell.ToUpperInvariant() is "NONE" or "NIL" || (hasPlus && cell == "-"));
                bool IsUnknown(string cell) => Numbers.IsGap(cell) && !IsClass(cell);
                string?[] words = Array.ConvertAll(body, row => IsUnknown(row[c]) ? null : text.Label(row[c]));
                return new(
                    text.Label(heading[c]),
                    words,
                    Array.ConvertAll(words, word => (word is null ? null : Numbers.Parse(word, mark)) ?? double.NaN));
            }

            return (
                Array.ConvertAll(body, row => text.Label(row[0])),
                [.. Enumerable.Range(1, heading.Cells.Length - 1).Where(c => heading[c] != "").Select(Column)]);
        }
    }

    private static char DecimalMark(string[] cells, char delimiter) =>
        cells.Select(Numbers.MarkShownBy).FirstOrDefault(mark => mark is not null)
        ?? (delimiter == ',' || Array.Find(cells, cell => Numbers.Parse(cell, '.') != Numbers.Parse(cell, ',')) is not { } unclear
            ? '.'
            : throw new TensorFormatException(
                $"{Row.Quote(unclear)} can be read with a decimal point or a decimal comma. Give it one more decimal."));
}
