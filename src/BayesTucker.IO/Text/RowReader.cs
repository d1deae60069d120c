namespace BayesTucker.IO.Text;

/// <summary>
/// Splits a block of text into rows and cells by the rules of RFC 4180, in place. Cells are unquoted and trimmed, and blank
/// rows are passed over. A quotation mark has a meaning only at the start of a cell.
/// </summary>
/// <param name="delimiter">The character between cells.</param>
/// <param name="isSample">True to let an open quotation mark pass, since the text is cut off or the delimiter is a guess.</param>
internal sealed class RowReader(char delimiter, bool isSample = false)
{
    private (int Start, int Length)[] _cells = new (int, int)[16];
    private char[] _text = [];
    private int _position, _end;

    /// <summary>The line on which the row ends, counted from 1.</summary>
    public int Line { get; private set; }

    /// <summary>How many cells the row has.</summary>
    public int Count { get; private set; }

    /// <summary>How many of them are not empty.</summary>
    public int Filled { get; private set; }

    /// <inheritdoc cref="Row.IsMarked"/>
    public bool IsMarked { get; private set; }

    /// <summary>A cell, or an empty one past the row's end.</summary>
    public ReadOnlySpan<char> this[int column] => column < Count ? _text.AsSpan(_cells[column].Start, _cells[column].Length) : [];

    /// <summary>The length of the whole rows at the start of some text that goes on.</summary>
    public static int WholeRows(ReadOnlySpan<char> text, char delimiter)
    {
        // The last character may be half of a line break or of a doubled quotation mark.
        int length = 0, limit = text.Length - 1;
        for (int from = 0; from < limit;)
        {
            int quote = text[from..limit].IndexOf('"') is >= 0 and int next ? from + next : limit;
            length = text[from..quote].LastIndexOfAny('\r', '\n') is >= 0 and int last ? from + last + 1 : length;
            var before = delimiter == Row.Blanks ? text[..quote] : text[..quote].TrimEnd(' ');
            bool opens = quote < limit && (before is [] or [.., '\r' or '\n'] || IsDelimiter(before[^1], delimiter));
            from = (opens ? ClosingQuote(text, quote) : quote) + 1;
        }

        return length > 0 && text[(length - 1)..] is ['\r', '\n', ..] ? length + 1 : length;
    }

    public static int LineBreaks(ReadOnlySpan<char> text) =>
        text.Count('\n') + (text.Contains('\r') ? text.Count('\r') - text.Count("\r\n") : 0);

    /// <summary>Starts on whole rows.</summary>
    /// <param name="text">Holds them from its start. Quoted cells are overwritten.</param>
    /// <param name="length">Their length.</param>
    /// <param name="linesBefore">How many lines of the file come before them.</param>
    public void Start(char[] text, int length, int linesBefore) =>
        (_text, _position, _end, Line) = (text, 0, length, linesBefore);

    /// <summary>Moves to the next row that is not blank, if there is one.</summary>
    public bool Next()
    {
        while (_position < _end)
        {
            int start = _position;
            Line++;
            if (Split())
            {
                CountQuotedLines(_text.AsSpan(start.._position).TrimEnd("\r\n"));
            }

            IsMarked = Count > 0 && this[0].TrimStart() is ['#' or '%', ..];
            Filled = 0;
            foreach (ref var cell in _cells.AsSpan(0, Count))
            {
                Tidy(ref cell);
                Filled += cell.Length > 0 ? 1 : 0;
            }

            if (Filled > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to the row that starts at a place, blank or not, and leaves its cells as they are written.</summary>
    /// <returns>Where the next one starts.</returns>
    public int Locate(int start)
    {
        _position = start;
        Split();
        return _position;
    }

    /// <summary>Where a cell of a row that was located lies, with its quotation marks and without the spaces before it.</summary>
    public (int Start, int Length) Extent(int column) => _cells[column];

    /// <summary>A copy that outlasts the block.</summary>
    public Row ToRow()
    {
        string[] cells = new string[Count];
        for (int c = 0; c < cells.Length; c++)
        {
            cells[c] = this[c].ToString();
        }

        return new Row(Line, cells, IsMarked);
    }

    public TensorFormatException Error(string problem) => new($"Line {Line}: {problem}");

    private static bool IsDelimiter(char c, char delimiter) => c == delimiter || (delimiter == Row.Blanks && c == '\t');

    /// <summary>Where the quotation ends, or the length of the text if it never does.</summary>
    private static int ClosingQuote(ReadOnlySpan<char> text, int opening)
    {
        for (int from = opening + 1; text[from..].IndexOf('"') is >= 0 and int next; from += next + 2)
        {
            if (from + next + 1 == text.Length || text[from + next + 1] != '"')
            {
                return from + next;
            }
        }

        return text.Length;
    }

    /// <summary>Finds the cells of one row, moves past its line break, and says whether any was quoted.</summary>
    private bool Split()
    {
        var text = _text.AsSpan(0, _end);
        char one = delimiter, other = delimiter == Row.Blanks ? '\t' : delimiter;
        var (at, count, hasQuotes) = (_position, 0, false);
        for (; ; at++)
        {
            while (at < text.Length && text[at] == ' ')
            {
                at++;
            }

            int start = at;
            if (at < text.Length && text[at] == '"')
            {
                (at, hasQuotes) = (ClosingQuote(text, at), true);
            }

            while (at < text.Length && text[at] is not ('\n' or '\r') and var c && c != one && c != other)
            {
                at++;
            }

            if (count == _cells.Length)
            {
                Array.Resize(ref _cells, 2 * count);
            }

            _cells[count] = (start, at - start);
            count += at > start || one != Row.Blanks ? 1 : 0;
            if (at == text.Length || text[at] is '\n' or '\r')
            {
                (_position, Count) = (Math.Min(_end, at + (text[at..] is ['\r', '\n', ..] ? 2 : 1)), count);
                return hasQuotes;
            }
        }
    }

    private void CountQuotedLines(ReadOnlySpan<char> row)
    {
        int breaks = LineBreaks(row);
        Line += !isSample && breaks > 0 && (row.Count('"') % 2 == 1 || row.TrimStart().StartsWith("# "))
            ? throw Error("a quotation mark is not closed. Close or remove it.")
            : breaks;
    }

    private void Tidy(ref (int Start, int Length) cell)
    {
        if (cell.Length > 0 && _text[cell.Start] == '"')
        {
            cell.Length = Unquote(_text.AsSpan(cell.Start, cell.Length));
        }

        while (cell.Length > 0 && char.IsWhiteSpace(_text[cell.Start + cell.Length - 1]))
        {
            cell.Length--;
        }

        while (cell.Length > 0 && char.IsWhiteSpace(_text[cell.Start]))
        {
            cell = (cell.Start + 1, cell.Length - 1);
        }
    }

    /// <summary>Moves a cell's content to its start, and returns its length. Text after the closing mark is kept.</summary>
    private static int Unquote(Span<char> cell)
    {
        int closing = ClosingQuote(cell, 0), length = 0;
        for (int i = 1; i < cell.Length; i++)
        {
            if (i != closing)
            {
                i += i < closing && cell[i] == '"' ? 1 : 0;
                cell[length++] = cell[i];
            }
        }

        return length;
    }
}
