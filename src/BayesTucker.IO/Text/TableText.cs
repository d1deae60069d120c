namespace BayesTucker.IO.Text;

/// <summary>The characters of a table's file, and where each cell of its rows of data lies among them.</summary>
internal sealed class TableText
{
    private const char ByteOrderMark = '\uFEFF';

    /// <summary>The first rows, which show whether spaces line a column up.</summary>
    private const int PaddingRows = 200;

    private readonly Dictionary<int, bool> _isPadded = [];
    private readonly RowReader _reader;
    private readonly (int Start, int End)[] _rows;
    private int _located = -1;

    /// <param name="table">The table.</param>
    /// <param name="lines">The line on which each row of data ends, in order.</param>
    public TableText(Table table, int[] lines)
    {
        (All, Delimiter) = (table.Text.Verbatim(), table.Delimiter);
        char[] letters = All.ToCharArray();
        letters.AsSpan().Replace(ByteOrderMark, ' ');
        _reader = new RowReader(Delimiter);
        _reader.Start(letters, letters.Length, 0);
        _rows = new (int, int)[lines.Length];
        for (int start = 0, line = 0, r = 0; r < lines.Length;)
        {
            // A line that is skipped may leave a quotation mark open.
            int next = line < table.Text.Skipped ? LineAfter(start) : _reader.Locate(start);
            var row = All.AsSpan(start..next).TrimEnd("\r\n\x1A");
            line += 1 + RowReader.LineBreaks(row);
            if (line >= lines[r])
            {
                _rows[r++] = (start + row.Length - row.TrimStart(ByteOrderMark).Length, start + row.Length);
            }

            start = next;
        }

        NewLine = All.AsSpan(_rows[0].End) is ['\r' or '\n', ..] ? All[_rows[0].End..LineAfter(_rows[0].End)]
            : All.Contains("\r\n", StringComparison.Ordinal) ? "\r\n" : "\n";
    }

    public string All { get; }

    public char Delimiter { get; }

    /// <summary>The line break of the first row.</summary>
    public string NewLine { get; }

    /// <summary>Where a row lies, without its line break.</summary>
    public (int Start, int End) Row(int row) => _rows[row];

    /// <summary>How many cells a row has.</summary>
    public int Width(int row)
    {
        if (_located != row)
        {
            _reader.Locate(_rows[_located = row].Start);
        }

        return _reader.Count;
    }

    /// <summary>
    /// Where a cell lies, with the spaces before it and without those after it. One past the row's end is empty.
    /// </summary>
    public (int Start, int End) Field(int row, int column)
    {
        if (column >= Width(row))
        {
            return (_rows[row].End, _rows[row].End);
        }

        var (start, length) = _reader.Extent(column);
        start = Math.Min(start, _rows[row].End);
        int end = start + All.AsSpan(start, Math.Min(length, _rows[row].End - start)).TrimEnd(' ').Length;
        return (_rows[row].Start + All.AsSpan(_rows[row].Start..start).TrimEnd(' ').Length, end);
    }

    /// <summary>A cell as it is written, with any quotation marks.</summary>
    public ReadOnlySpan<char> Cell(int row, int column) =>
        Field(row, column) is var (start, end) ? All.AsSpan(start..end).TrimStart(' ') : [];

    /// <summary>A new cell for the place of an old one. If spaces line that up with its column, they line this up too.</summary>
    public string InPlaceOf(int row, int column, string cell)
    {
        var (start, end) = Field(row, column);
        int least = cell.Length + (start < end && All[start] == ' ' ? 1 : 0);

        // The code of a gap may fill its field, so the padding shows only in a row with a reading.
        if (!_isPadded.TryGetValue(column, out bool isPadded))
        {
            _isPadded[column] = isPadded = Enumerable.Range(0, Math.Min(_rows.Length, PaddingRows)).Select(r => Field(r, column))
                .Any(field => All.AsSpan(field.Start..field.End).StartsWith("  "));
        }

        return cell.PadLeft(Math.Max(isPadded ? end - start : 0, least));
    }

    private int LineAfter(int start) => All.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and int end
        ? start + end + (All.AsSpan(start + end) is ['\r', '\n', ..] ? 2 : 1)
        : All.Length;
}
