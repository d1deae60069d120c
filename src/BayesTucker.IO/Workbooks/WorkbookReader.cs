using System.Xml;
using BayesTucker.IO.Arrays;
using BayesTucker.IO.Binary;
using BayesTucker.IO.Text;

namespace BayesTucker.IO.Workbooks;

/// <summary>
/// Reads the sheets of an Excel workbook. Each is turned into text, so it may have any layout that a CSV file may.
/// </summary>
internal static class WorkbookReader
{
    /// <summary>What reading takes, in doubles, for each byte of a workbook's unpacked text.</summary>
    private const double MemoryPerByte = 0.5;

    /// <summary>Whether a zip archive is a workbook. One of another kind, or past the limits, is refused.</summary>
    public static bool Matches(Stream stream)
    {
        using var book = new WorkbookParts(stream);
        string? other = book.Has("xl/workbook.bin") ? "a binary Excel workbook, .xlsb"
            : book.Has("mimetype") && book.Has("content.xml") ? "an OpenDocument file"
            : null;
        if (other is not null)
        {
            throw new TensorFormatException($"It is {other}. Save the sheet as .xlsx or CSV.");
        }

        if (!book.Has("xl/workbook.xml") && !book.Has("[Content_Types].xml"))
        {
            return false;
        }

        Limits.CheckMemory(MemoryPerByte * book.Length);
        return book.Length <= Limits.HeaderBytes + ((double)Limits.TextRatio * stream.Length)
            ? true
            : throw new TensorFormatException(
                $"The workbook unpacks to more than {Limits.TextRatio} times its size. If that is right, save the sheet as CSV.");
    }

    /// <summary>The sheets that hold any value.</summary>
    public static StoredArray[] Find(Stream stream, ReadOptions options, CancellationToken cancellation) => Use(stream, book =>
    {
        List<StoredArray> sheets = [];
        foreach (var (name, part, isHidden) in book.Sheets.DistinctBy(sheet => sheet.Part))
        {
            var sheet = Survey(book, name, part);
            if (sheet.Rows > 0)
            {
                sheets.Add(new(name, [sheet.Rows, sheet.Columns], "sheet", () => Load(stream, sheet, options, cancellation))
                {
                    IsAuxiliary = isHidden,
                });
            }
        }

        return sheets.ToArray();
    });

    /// <summary>
    /// Finds a sheet's extent, and a formula without a result. Programs that cannot calculate store none, or store 0 for every
    /// formula and ask the spreadsheet to work them out.
    /// </summary>
    private static Sheet Survey(WorkbookParts book, string name, string part)
    {
        var (rows, columns, areZeros) = (0, 0, book.AwaitsCalculation);
        SheetCell? first = null, empty = null;
        foreach (var cell in SheetCell.All(book, part))
        {
            (rows, columns) = (cell.Row + 1, Math.Max(columns, cell.Column + 1));
            if (cell.HasFormula)
            {
                (first, empty) = (first ?? cell, empty ?? (cell.IsUncalculated ? cell : null));
                areZeros &= cell.Value == "0";
            }
        }

        return new Sheet(name, part, rows, columns, empty ?? (areZeros ? first : null));
    }

    private static Contents Load(Stream stream, Sheet sheet, ReadOptions options, CancellationToken cancellation)
    {
        if (sheet.Uncalculated is { } formula)
        {
            throw new TensorFormatException(
                $"The formula in cell {formula.Name} of the sheet {sheet.Name} has no stored value, since the program that " +
                "wrote it does not calculate. Open the workbook in a spreadsheet, recalculate it and save it again.");
        }

        // One cell in a far corner makes a sheet of billions of empty ones.
        if ((double)sheet.Rows * sheet.Columns > Limits.UnwrittenEntries + (double)stream.Length)
        {
            throw new TensorFormatException(FormattableString.Invariant(
                $"The sheet {sheet.Name} spans {sheet.Rows:N0} rows and {sheet.Columns:N0} columns, nearly all empty. ") +
                "Delete the rows and columns beyond the table.");
        }

        using var text = Use(stream, book => Transcribe(book, sheet, cancellation));
        options = options with { Delimiter = ',', DecimalMark = options.DecimalMark ?? '.', Encoding = "utf-8" };
        return TextInput.Read(new Source(text), "", options, cancellation);
    }

    private static MemoryStream Transcribe(WorkbookParts book, Sheet sheet, CancellationToken cancellation)
    {
        var text = new MemoryStream();
        using var table = new TableWriter(text);
        string?[] cells = new string?[sheet.Columns];
        int row = 0;
        foreach (var cell in SheetCell.All(book, sheet.Part))
        {
            WriteRowsBefore(cell.Row);
            cells[cell.Column] = cell.Spell(book);
        }

        WriteRowsBefore(sheet.Rows);
        return text;

        void WriteRowsBefore(int end)
        {
            for (; row < end; row++)
            {
                cancellation.ThrowIfCancellationRequested();
                Array.ForEach(cells, cell => table.Quoted(cell ?? ""));
                Array.Clear(cells);
                table.EndRow();
            }
        }
    }

    private static T Use<T>(Stream stream, Func<WorkbookParts, T> use)
    {
        try
        {
            using var book = new WorkbookParts(stream);
            return use(book.Listed());
        }
        catch (Exception error)
            when (error is XmlException or InvalidDataException or (IOException and not TensorFormatException))
        {
            throw new TensorFormatException("The workbook is damaged. Open it in a spreadsheet, and save it again.", error);
        }
    }

    private sealed record Sheet(string Name, string Part, int Rows, int Columns, SheetCell? Uncalculated);
}
