using System.Globalization;
using System.IO.Compression;
using System.Text;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Text;
using ExcelDataReader;

namespace BayesTucker.IO.Workbooks;

/// <summary>
/// Reads the sheets of an Excel workbook. Each is turned into text, so it may have any layout that a CSV file may.
/// </summary>
internal static class WorkbookReader
{
    /// <summary>Excel counts a time without a date from the last days of 1899.</summary>
    private const int FirstYear = 1900;

    /// <summary>What reading takes, in doubles, for each byte of a workbook's unpacked text.</summary>
    private const double MemoryPerByte = 0.5;

    // The library asks for Windows-1252 whatever the file holds.
    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    /// <summary>Whether a zip archive is a workbook. One that unpacks to more than the limits allow is refused.</summary>
    public static bool Matches(Stream stream)
    {
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        if (!archive.Entries.Any(entry => entry.FullName is "xl/workbook.xml" or "xl/workbook.bin"))
        {
            return false;
        }

        double bytes = archive.Entries.Sum(entry => (double)entry.Length);
        Limits.CheckMemory(MemoryPerByte * bytes);
        return bytes <= Limits.HeaderBytes + ((double)Limits.TextRatio * stream.Length) ? true : throw new TensorFormatException(
            $"The workbook unpacks to more than {Limits.TextRatio} times its size. If that is right, save the sheet as CSV.");
    }

    /// <summary>The sheets that hold any cell.</summary>
    public static StoredArray[] Find(Stream stream, ReadOptions options, CancellationToken cancellation) => Use(stream, book =>
    {
        List<StoredArray> sheets = [];
        int count = 0;
        do
        {
            int number = count++;
            Limits.CheckArrays(count);
            if (book is { RowCount: > 0, FieldCount: > 0 })
            {
                sheets.Add(
                    new(book.Name, [book.RowCount, book.FieldCount], "sheet", () => Load(stream, number, options, cancellation))
                    {
                        IsAuxiliary = book.VisibleState != "visible",
                    });
            }
        }
        while (book.NextResult());

        return sheets.ToArray();
    });

    private static Contents Load(Stream stream, int sheet, ReadOptions options, CancellationToken cancellation)
    {
        using var text = new MemoryStream();
        Use(stream, book => Enumerable.Range(0, sheet).All(_ => book.NextResult())
            && Transcribe(book, text, stream.Length, cancellation));
        options = options with { Delimiter = ',', DecimalMark = options.DecimalMark ?? '.', Encoding = "utf-8" };
        return TextInput.Read(new Source(text), "", options, cancellation);
    }

    private static bool Transcribe(IExcelDataReader sheet, MemoryStream text, long fileBytes, CancellationToken cancellation)
    {
        // One formatted cell in a far corner makes a sheet of billions of empty ones.
        if ((double)sheet.RowCount * sheet.FieldCount > Limits.UnwrittenEntries + (double)fileBytes)
        {
            throw new TensorFormatException(FormattableString.Invariant(
                $"The sheet {sheet.Name} spans {sheet.RowCount:N0} rows and {sheet.FieldCount:N0} columns, nearly all empty. ") +
                "Delete the rows and columns beyond the table.");
        }

        using var table = new TableWriter(text);
        while (sheet.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            for (int c = 0; c < sheet.FieldCount; c++)
            {
                table.Quoted(Spell(sheet.GetValue(c), sheet.GetNumberFormatString(c)));
            }

            table.EndRow();
        }

        return true;
    }

    /// <summary>A cell with an error, such as #N/A, has no value, and so is a gap.</summary>
    private static string Spell(object? cell, string? style) => cell switch
    {
        DateTime time when time.Year < FirstYear => Rounded(time).ToString("HH:mm:ss.FFF", CultureInfo.InvariantCulture),
        DateTime time => Rounded(time).ToString(
            time.TimeOfDay == TimeSpan.Zero && style?.Contains('h', StringComparison.OrdinalIgnoreCase) != true
                ? "yyyy-MM-dd"
                : "yyyy-MM-dd HH:mm:ss.FFF",
            CultureInfo.InvariantCulture),
        TimeSpan span => Spell(DateTime.MinValue + span.Duration(), null),
        bool truth => truth ? "1" : "0",
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "",
    };

    /// <summary>A time is stored as a fraction of a day, which is a few microseconds off.</summary>
    private static DateTime Rounded(DateTime time) =>
        new((time.Ticks + (TimeSpan.TicksPerMillisecond / 2)) / TimeSpan.TicksPerMillisecond * TimeSpan.TicksPerMillisecond);

    private static T Use<T>(Stream stream, Func<IExcelDataReader, T> use)
    {
        try
        {
            stream.Position = 0;
            using var book = ExcelReaderFactory.CreateOpenXmlReader(stream, new ExcelReaderConfiguration { LeaveOpen = true });
            return use(book);
        }
        catch (Exception error) when (error is not (TensorFormatException or OperationCanceledException or OutOfMemoryException))
        {
            // The library has no one exception for a damaged file.
            throw new TensorFormatException("The workbook is damaged. Open it in a spreadsheet, and save it again.", error);
        }
    }
}
