namespace BayesTucker.IO.Text;

/// <summary>Takes a table cell by cell.</summary>
internal interface ICellWriter
{
    /// <summary>Writes a cell that no spreadsheet will take for a formula.</summary>
    void Text(string text);

    void Number(double value);

    /// <summary>Writes a cell that holds a time or a part of one.</summary>
    void Time(string text) => Text(text);

    void EndRow();
}
