using System.Globalization;
using BayesTucker.IO.Text;
using SpreadCheetah;
using SpreadCheetah.Styling;

namespace BayesTucker.IO.Workbooks;

/// <summary>Writes a table as the one sheet of an Excel workbook. Labels are cells of text, and a gap is an empty cell.</summary>
internal sealed class WorkbookWriter : ICellWriter
{
    private const int MostRows = 1 << 20, MostColumns = 1 << 14, LongestText = 32_767;

    /// <summary>The spellings of a time that mean the same in every country, each with the style that shows it so.</summary>
    private static readonly (string Format, string Style)[] Times =
    [
        ("yyyy-MM-dd", "yyyy-mm-dd"), ("yyyy-MM-dd HH:mm", "yyyy-mm-dd hh:mm"), ("yyyy-MM-dd HH:mm:ss", "yyyy-mm-dd hh:mm:ss"),
    ];

    private readonly Spreadsheet _book;
    private readonly StyleId[] _styles;
    private readonly List<StyledCell> _row = [];

    private WorkbookWriter(Spreadsheet book) => (_book, _styles) =
        (book, Array.ConvertAll(Times, time => book.AddStyle(new Style { Format = NumberFormat.Custom(time.Style) })));

    /// <summary>Why no sheet can hold a tensor of some shape, however it is laid out; null if one may.</summary>
    public static string? Problem(long[] shape) =>
        shape.Length > 0 && Limits.Cells(shape[..^1]) >= MostRows ? Problem(MostRows + 1, 1) : null;

    public static void Write(Stream stream, TensorData data)
    {
        var rows = new TableRows(data);
        if (Problem(rows.Size.Rows, rows.Size.Columns) is { } problem)
        {
            throw new TensorFormatException($"The table is too large for a workbook: {problem}. Write a .csv file instead.");
        }

        using var book = Spreadsheet.CreateNewAsync(stream).AsTask().GetAwaiter().GetResult();
        Wait(book.StartWorksheetAsync("data"));
        rows.Write(new WorkbookWriter(book));
        Wait(book.FinishAsync());
    }

    public void Text(string text) => _row.Add(new(
        text.Length <= LongestText
            ? text : throw new TensorFormatException($"The label {Row.Quote(text)} is too long for a workbook."),
        null));

    public void Number(double value) => _row.Add(
        double.IsFinite(value) ? new(value, null) : new(double.IsNaN(value) ? null : value > 0 ? "Inf" : "-Inf", null));

    public void Time(string text)
    {
        foreach (var (time, style) in Times.Zip(_styles))
        {
            if (DateTime.TryParseExact(text, time.Format, CultureInfo.InvariantCulture, DateTimeStyles.None, out var moment)
                && moment.Year > 1900)
            {
                _row.Add(new(moment, style));
                return;
            }
        }

        _row.Add(long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long count)
            ? new(count, null) : new(text, null));
    }

    public void EndRow()
    {
        Wait(_book.AddRowAsync(_row));
        _row.Clear();
    }

    private static string? Problem(double rows, double columns) => rows > MostRows || columns > MostColumns
        ? FormattableString.Invariant($"a sheet holds at most {MostRows:N0} rows and {MostColumns:N0} columns")
        : null;

    private static void Wait(ValueTask writing) => writing.AsTask().GetAwaiter().GetResult();
}
