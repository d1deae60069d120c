using System.Buffers;
using System.Globalization;
using System.Text;

namespace BayesTucker.IO.Text;

/// <summary>Writes delimited UTF-8 text in which no label can act as a spreadsheet formula. Disposal flushes it.</summary>
/// <param name="stream">Is left open.</param>
/// <param name="delimiter">The character between cells.</param>
/// <param name="byteOrderMark">
/// Whether to start with the mark that Excel needs for text outside ASCII; see <see cref="NeedsMark"/>.
/// </param>
internal sealed class TableWriter(Stream stream, char delimiter = ',', bool byteOrderMark = false) : ICellWriter, IDisposable
{
    // Every locale's delimiter is quoted, since the reader's spreadsheet may split at another one than ours.
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\t\"\r\n#");

    private readonly StreamWriter _writer = new(stream, new UTF8Encoding(byteOrderMark), 1 << 16, leaveOpen: true);
    private bool _inRow;

    /// <summary>Whether any name or label goes outside ASCII.</summary>
    public static bool NeedsMark(IEnumerable<ModeInfo> modes) =>
        modes.Any(mode => !Ascii.IsValid(mode.Name) || mode.Labels?.All(label => Ascii.IsValid(label)) == false);

    /// <summary>Removes the apostrophe that <see cref="Text"/> puts before what would be a formula.</summary>
    public static string Unguard(string cell) => cell.StartsWith('\'') && IsFormula(cell[1..]) ? cell[1..] : cell;

    /// <summary>Writes a cell of text.</summary>
    public void Text(string text) => Quoted(IsFormula(text) ? "'" + text : text);

    /// <summary>Writes a cell for a program to read, with no guard against formulas.</summary>
    public void Quoted(string text) =>
        Cell(text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text);

    /// <summary>Writes the shortest digits that read back as the same double.</summary>
    public void Number(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);

        // Between tabs, 1.234 could be over a thousand; 1.2340 cannot.
        if (delimiter == '\t' && digits[..length] is [.., '.', _, _, >= '0' and <= '9'])
        {
            digits[length++] = '0';
        }

        Cell(double.IsInfinity(value) ? (value > 0 ? "Inf" : "-Inf") : digits[..length]);
    }

    /// <summary>Writes a whole row of text.</summary>
    public void Row(IEnumerable<string> cells)
    {
        foreach (string cell in cells)
        {
            Text(cell);
        }

        EndRow();
    }

    /// <summary>Writes a line as it stands. It must hold no text of the user's.</summary>
    public void Line(string line)
    {
        _writer.Write(line);
        EndRow();
    }

    public void EndRow()
    {
        _writer.Write('\n');
        _inRow = false;
    }

    public void Dispose() => _writer.Dispose();

    private static bool IsFormula(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@' or '＝' or '＋' or '－' or '＠', ..]
        && !(double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number));

    private void Cell(ReadOnlySpan<char> text)
    {
        if (_inRow)
        {
            _writer.Write(delimiter);
        }

        _writer.Write(text);
        _inRow = true;
    }
}
