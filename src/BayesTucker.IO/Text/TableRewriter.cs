using System.IO.Compression;
using System.Text;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Metadata;
using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>
/// Writes a table's own file again, with the cells whose values have changed. It reads the file once more by the same plan, so
/// that nothing has to be kept while a fit runs.
/// </summary>
internal sealed class TableRewriter
{
    /// <summary>The rows, spread over the table, that show how a column spells its numbers.</summary>
    private const int StyleRows = 2000;

    private readonly TableReading _reading;
    private readonly TableSource _source;
    private readonly TableText _text;
    private readonly TensorData _old;
    private readonly ColumnStyle[] _styles;

    /// <summary>The values in each row, those that the rows made together, and those to be written.</summary>
    private readonly double[] _own, _read, _fresh;

    /// <summary>Nonzero where values can exist. Elsewhere the file is left alone.</summary>
    private readonly double[]? _domain;

    /// <summary>The channels that are left alone for want of a reading.</summary>
    private readonly EmptyChannels? _empty;

    private TableRewriter(TableReading reading, TableSource source, TensorData data, bool fillsEmptyChannels)
    {
        (_reading, _source, _fresh, _domain) = (reading, source, data.Storage, data.Domain?.Storage);
        _text = new TableText(reading.Plan.Table, reading.Rows.Lines);
        _old = Folding.ToTensor(reading.Contents, null);
        (_own, _read) = (reading.Rows.Values, _old.ToDense().Storage);
        double[] sentinels = source.Options.Sentinels;
        Gaps.MarkSentinels(_own, sentinels);
        Gaps.MarkSentinels(_read, sentinels);
        _empty = fillsEmptyChannels ? null : new EmptyChannels(reading, _own);
        var values = reading.Plan.Table.Values;
        char mark = values.Mark ?? (_text.Delimiter == ';' ? ',' : '.');
        _styles = [.. reading.Plan.Values.Select((column, c) =>
            new ColumnStyle(_text, column.Position, Some(c), values.Marks.Of(column.Position) ?? mark, sentinels))];
    }

    private int Width => _reading.Rows.Width;

    /// <summary>The file that some data can be written like.</summary>
    public static TableSource SourceOf(TensorData data) => data.Annotations.Source switch
    {
        { Obstacle: { } obstacle, Path: var path } =>
            throw new TensorFormatException(
                $"{OptionNames.LikeInput} cannot fill {path}: {obstacle}. Write a new table instead."),
        { } source when source.Sizes.SequenceEqual(data.Sizes) => source,
        _ => throw new TensorFormatException(
            $"{OptionNames.LikeInput} needs one text file with a matrix or a table of labels or times. It cannot write into a " +
            "workbook, a folder, a list of coordinates, a fluorometer's scans or a binary file. Save a sheet as CSV first."),
    };

    /// <summary>Writes the file, and gives the notes on it.</summary>
    public static string[] Write(string path, TensorData data, bool fillsEmptyChannels, CancellationToken cancellation)
    {
        var source = SourceOf(data);
        var options = source.Options;
        var rewriter = InputStream.Use(source.Path, file => TextSource.Read(AsItWas(file, source), options.Encoding, whole =>
        {
            var text = whole.Skipping(options.Skip ?? 0);
            var plan = TablePlan.Of(new Table(text, text.Sample(), options), options, isList: false);
            var reading = TextInput.Read(plan, options, cancellation);
            return Tensors.Shapes.Cells(reading.Contents.Shape) == Tensors.Shapes.Cells(source.Shape)
                ? new TableRewriter(reading, source, data, fillsEmptyChannels)
                : throw Changed();
        }), cancellation);
        string[] notes = [];
        AtomicFile.Write(path, stream =>
        {
            bool isPacked = path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
            using var packer = isPacked ? new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true) : null;
            notes = [.. rewriter.WriteTo(packer ?? stream, cancellation), .. rewriter._empty?.Notes ?? []];
        }, cancellation);
        return notes;
    }

    private static TensorFormatException Changed() =>
        new("The file has changed since it was read, so the values no longer belong in it. Work on a copy.");

    /// <summary>The bytes that were read, without any that a logger has added since.</summary>
    private static Source AsItWas(Stream file, TableSource table)
    {
        byte[] bytes = new byte[table.Length];
        file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        var source = new Source(new MemoryStream(bytes));
        return source.Checksum(bytes.Length) == table.Checksum ? source : throw Changed();
    }

    /// <summary>A column's first gap and some of its readings.</summary>
    private IEnumerable<(int Row, double Value)> Some(int column)
    {
        var cells = _reading.Rows.ValuesIn(column).Index();
        var readings = cells.Where(cell => !double.IsNaN(cell.Item));
        int stride = 1 + (readings.Count() / StyleRows);
        return cells.Where(cell => double.IsNaN(cell.Item)).Take(1).Concat(readings.Where((_, k) => k % stride == 0));
    }

    /// <summary>
    /// The value to be written at a position of the array as it was read; null if that is no part of the tensor.
    /// </summary>
    private double? Fresh(int position) =>
        _source.Place(position) is >= 0 and int place && (_domain is null || _domain[place] != 0)
        && _empty?.Contains(position) != true ? _fresh[place] : null;

    private string[] WriteTo(Stream stream, CancellationToken cancellation)
    {
        var absent =
            _reading.Keys is [] || _reading.PlacesTaken == _read.Length / Width ? null : new AbsentRows(_reading, _old, _text);
        var places = absent?.Find(
            place => Enumerable.Range(place * Width, Width).Any(position => !double.IsNaN(Fresh(position) ?? double.NaN)),
            cancellation);
        var encoding = _reading.Plan.Table.Text.Encoding;
        var pending = new StringBuilder();
        int copied = 0;
        int[] columns = [.. Enumerable.Range(0, Width).OrderBy(c => _reading.Plan.Values[c].Position)];
        for (int r = 0; r < _reading.Rows.Count; r++)
        {
            cancellation.ThrowIfCancellationRequested();
            Replace(_text.Row(r).Start, _text.Row(r).Start, Added(~r, row => row + _text.NewLine));
            foreach (int c in columns)
            {
                if (NewCell(r, c) is { } cell)
                {
                    var (start, end) = _text.Field(r, _reading.Plan.Values[c].Position);
                    Replace(start, end, _text.InPlaceOf(r, _reading.Plan.Values[c].Position, cell));
                }
            }

            Replace(_text.Row(r).End, _text.Row(r).End, Added(r, row => _text.NewLine + row));
            Flush(atLeast: 1 << 16);
        }

        Replace(_text.All.Length, _text.All.Length, "");
        Flush(atLeast: 0);
        int added = places?.Sum(group => group.Count()) ?? 0;
        return added == 0 ? [] : [Invariant($"Rows added for entries that had none: {added:N0}.")
            + (absent!.LeavesCellsEmpty ? " They are empty in the unused columns that vary." : "")];

        string Added(int anchor, Func<string, string> withBreak) => places?.Contains(anchor) != true ? ""
            : string.Concat(places[anchor].Select(place => withBreak(absent!.Spell(place, Enumerable.Range(0, Width).ToDictionary(
                c => _reading.Plan.Values[c].Position, c => _styles[c].Spell(Fresh((place * Width) + c) ?? double.NaN))))));

        void Replace(int start, int end, string text)
        {
            pending.Append(_text.All.AsSpan(copied..start)).Append(text);
            copied = end;
        }

        void Flush(int atLeast)
        {
            if (pending.Length >= atLeast)
            {
                stream.Write(encoding.GetBytes(pending.ToString()));
                pending.Clear();
            }
        }
    }

    /// <summary>
    /// What to write in a cell, or null if it stays. A reading that was merged with others stays while their value does.
    /// </summary>
    private string? NewCell(int row, int column)
    {
        int position = (_reading.PlaceOf(row) * Width) + column;
        double own = _own[(row * Width) + column];
        return Fresh(position) is { } fresh && !fresh.Equals(own) && (double.IsNaN(own) || fresh != _read[position])
            ? _styles[column].Spell(fresh)
            : null;
    }
}
