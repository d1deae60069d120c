namespace BayesTucker.IO.Text;

/// <summary>Cuts text into blocks of whole rows, each of which can be split into cells without the others.</summary>
internal sealed class TextBlocks(TextReader text, char delimiter)
{
    /// <summary>
    /// Blocks grow from the first size to the last, so that a small file costs little and a large one few hand-overs.
    /// </summary>
    private const int FirstSize = 1 << 13, LastSize = 1 << 20;

    private ArraySegment<char> _rest = [];
    private int _size = FirstSize, _lines;

    /// <summary>Starts a reader on the next block, if there is one.</summary>
    /// <param name="buffer">Takes the block, and is replaced if it is too small.</param>
    /// <param name="rows">The reader.</param>
    public bool Next(ref char[] buffer, RowReader rows)
    {
        int length, whole;
        do
        {
            if (_rest.Count > 2 * Limits.LineLength)
            {
                throw new TensorFormatException($"Line {_lines + 1}: a quotation mark is not closed. Close or remove it.");
            }

            int size = Math.Max(_size, 2 * _rest.Count);
            buffer = buffer.Length < size ? new char[size] : buffer;
            _rest.AsSpan().CopyTo(buffer);
            length = _rest.Count + text.ReadBlock(buffer, _rest.Count, size - _rest.Count);
            whole = length < size ? length : RowReader.WholeRows(buffer.AsSpan(0, length), delimiter);
            (_rest, _size) = (new(buffer, whole, length - whole), Math.Min(LastSize, 4 * _size));
        }
        while (whole == 0 && length > 0);

        rows.Start(buffer, whole, _lines);
        _lines = (int)Math.Min(int.MaxValue, (long)_lines + RowReader.LineBreaks(buffer.AsSpan(0, whole)));
        return whole > 0;
    }
}
