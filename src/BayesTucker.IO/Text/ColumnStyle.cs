using System.Globalization;

namespace BayesTucker.IO.Text;

/// <summary>How a column of values spells its numbers and its gaps, so that a new cell looks like the old ones.</summary>
internal sealed class ColumnStyle
{
    /// <summary>
    /// A new value is rounded to no more than this share of its column's standard deviation, which adds an error of 7% of it.
    /// </summary>
    private const double Coarsest = 0.25;

    /// <summary>The decimals beyond which a double has nothing to show, and the digits of a value that has no model.</summary>
    private const int MostDecimals = 15, SomeDigits = 6;

    private readonly int _decimals = -1, _ownDecimals = -1;
    private readonly char _mark, _delimiter, _exponent;
    private readonly bool _isQuoted;
    private readonly double[] _sentinels;

    /// <param name="text">The table's text.</param>
    /// <param name="position">The column.</param>
    /// <param name="values">Its value in each row, with NaN for a gap.</param>
    /// <param name="mark">The table's decimal mark.</param>
    /// <param name="sentinels">The numbers that would be read as gaps.</param>
    public ColumnStyle(TableText text, int position, IEnumerable<(int Row, double Value)> values, char mark, double[] sentinels)
    {
        (_mark, _delimiter, _sentinels) = (mark, text.Delimiter, sentinels);
        string? gap = null;
        var (count, quoted, scientific, mean, squares) = (0, 0, 0, 0.0, 0.0);
        foreach (var (row, value) in values)
        {
            var cell = text.Cell(row, position);
            if (!double.IsFinite(value))
            {
                gap ??= double.IsNaN(value) ? cell.ToString() : null;
                continue;
            }

            double step = value - mean;
            mean += step / ++count;
            squares += step * (value - mean);
            quoted += cell is ['"', ..] ? 1 : 0;
            (scientific, _exponent) =
                cell.IndexOfAny('e', 'E') is >= 0 and int e ? (scientific + 1, cell[e]) : (scientific, _exponent);
            var fraction = cell.LastIndexOf(mark) is >= 0 and int point ? cell[(point + 1)..] : [];
            _ownDecimals =
                Math.Max(_ownDecimals, fraction.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : fraction.Length);
        }

        (Gap, _isQuoted) = (gap ?? (_delimiter == Row.Blanks ? "NaN" : ""), 2 * quoted > count);
        _exponent = 2 * scientific > count ? _exponent : '\0';
        double needed = squares > 0 && _exponent == '\0' ? Math.Ceiling(-Math.Log10(Coarsest * Math.Sqrt(squares / count))) : 0;
        _decimals = count == 0 ? -1 : (int)Math.Max(_ownDecimals, Math.Min(needed, MostDecimals + 1));
    }

    /// <summary>How the column spells a gap.</summary>
    public string Gap { get; }

    /// <summary>A value with the decimals of the column's readings, or with more where those would say too little.</summary>
    public string Spell(double value)
    {
        if (double.IsNaN(value))
        {
            return Gap;
        }

        // Three decimals may be taken for thousands, and a rounded value for the code of a gap.
        int decimals = _decimals >= 0 ? _decimals
            : (int)Math.Clamp(SomeDigits - Math.Ceiling(Math.Log10(Math.Abs(value))), 0, value == 0 ? 0 : MostDecimals + 1);
        string cell = Digits(value, decimals);
        while (decimals <= MostDecimals && ((decimals == 3 && _ownDecimals != 3)
            || (_sentinels.Contains(double.Parse(cell, CultureInfo.InvariantCulture)) && !_sentinels.Contains(value))))
        {
            cell = Digits(value, ++decimals);
        }

        cell = cell.Replace('.', _mark);
        return _isQuoted || cell.Contains(_delimiter, StringComparison.Ordinal) ? $"\"{cell}\"" : cell;
    }

    private string Digits(double value, int decimals)
    {
        string cell = value.ToString(
            decimals > MostDecimals ? "R" : _exponent == '\0' ? $"F{decimals}" : $"0.{new string('0', decimals)}{_exponent}+00",
            CultureInfo.InvariantCulture);
        return cell.AsSpan().ContainsAnyExcept("-0.") ? cell : cell.TrimStart('-');
    }
}
