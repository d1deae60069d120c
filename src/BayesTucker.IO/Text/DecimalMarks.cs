using System.Collections.Concurrent;
using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>
/// Checks that a table's columns bear out its decimal mark. A cell such as 12.345 is a number with either mark, and one reading
/// is a thousand times the other.
/// </summary>
/// <param name="given">The mark that the user named.</param>
internal sealed class DecimalMarks(char? given)
{
    /// <summary>A number within this factor of a smaller one in its column belongs to the same series.</summary>
    private const double Near = 10;

    /// <summary>The least number of each column that would be a fraction with the other mark.</summary>
    private readonly ConcurrentDictionary<int, (double Size, int Line, string Cell)> _doubtful = [];

    /// <summary>The columns with a number such as 1.234,5, which proves that they separate thousands.</summary>
    private readonly ConcurrentDictionary<int, bool> _grouped = [];

    /// <summary>The columns that prove the other mark than the user's, in a table that has both.</summary>
    private readonly Dictionary<int, char> _own = [];

    public static string Name(char? mark) => mark == ',' ? "comma" : "point";

    /// <summary>A column's own mark, if it is not that of the table.</summary>
    public char? Of(int column) => _own.Count > 0 && _own.TryGetValue(column, out char mark) ? mark : null;

    /// <summary>Finds the columns with a mark of their own, and gives the note on them.</summary>
    public string[] Separate(Column[] columns)
    {
        if (given is not { } mark || !columns.Any(column => Uses(column, mark)))
        {
            return [];
        }

        char other = mark == '.' ? ',' : '.';
        Column[] apart = [.. columns.Where(column => !Uses(column, mark) && column.Cells.Any(cell => Shows(cell, other)))];
        Array.ForEach(apart, column => _own[column.Position] = other);
        return apart is [] ? [] : [$"Read {Column.Describe(apart)} with a decimal {Name(other)}, as the cells allow no other."];

        static bool Shows(string cell, char mark) => Numbers.MarkShownBy(cell) == mark;

        static bool Uses(Column column, char mark) =>
            column.Cells.Any(cell => cell.Contains(mark, StringComparison.Ordinal) && Numbers.Parse(cell, mark) is not null);
    }

    /// <summary>Takes a number that was read with some mark. Several threads may call it.</summary>
    public void See(string cell, double value, char mark, int line, int column)
    {
        if (!cell.Contains(mark == '.' ? ',' : '.', StringComparison.Ordinal) || _grouped.ContainsKey(column))
        {
            return;
        }

        if (Numbers.MarkShownBy(cell) == mark)
        {
            _grouped[column] = true;
            return;
        }

        var seen = (Size: Math.Abs(value), Line: line, Cell: cell);
        _doubtful.AddOrUpdate(column, seen, (_, least) =>
            (least.Size, least.Line).CompareTo((seen.Size, line)) < 0 ? least : seen);
    }

    /// <summary>Refuses a thousand that stands alone among small fractions, and gives a note on any other in doubt.</summary>
    /// <param name="columns">The columns of values.</param>
    /// <param name="rows">Their values.</param>
    /// <param name="mark">The table's mark.</param>
    public string[] Check(Column[] columns, KeyedRows rows, char? mark)
    {
        List<(Column Column, int Line, string Cell)> doubts = [];
        bool isSettled = given is not null && _own.Count == 0;
        string other = Name(mark == ',' ? '.' : ',');
        foreach (var (c, column) in columns.Index())
        {
            if (_grouped.ContainsKey(column.Position) || !_doubtful.TryGetValue(column.Position, out var least))
            {
                continue;
            }

            var smaller = rows.ValuesIn(c).Select(Math.Abs).Where(size => size < least.Size);
            double below = smaller.DefaultIfEmpty().Max();
            if (least.Size <= Near * below || (isSettled && below == 0))
            {
                continue;
            }

            if (!isSettled && !smaller.All(double.IsInteger))
            {
                throw new Spelling(least.Cell, least.Line).Error(
                    Invariant($"in {column} may have a decimal {other} or a thousands separator, since the numbers below it ") +
                    Invariant($"reach only {below}. Correct it, or give {OptionNames.DecimalMark} {Name(mark)} if it is ") +
                    Invariant($"{least.Size}."));
            }

            doubts.Add((column, least.Line, least.Cell));
        }

        return doubts is not [var first, ..] ? [] :
        [
            $"Took the {other} for a thousands separator in {Column.Describe(doubts.ConvertAll(doubt => doubt.Column))}, as in " +
            $"{Row.Quote(first.Cell)} on line {first.Line}. If it is a decimal mark, those values are 1000 times too large: " +
            (isSettled ? "correct them." : $"give {OptionNames.DecimalMark} {other}."),
        ];
    }

    /// <summary>
    /// Where commas part the cells, one inside a cell may part fields too, such as a reading and its quality code. Programs pad
    /// such fields with zeros, and write true fractions with the same mark as elsewhere.
    /// </summary>
    public string[] CheckCommas(Table table, Column[] values)
    {
        if (given is not null || table is not { Delimiter: ',', Values.Mark: ',' })
        {
            return [];
        }

        var cells = from row in table.Sample
                    from column in values
                    where Numbers.MarkShownBy(row[column.Position]) == ','
                    select new Spelling(row[column.Position], row.Line);
        if (cells.FirstOrDefault(cell => cell.Text.AsSpan().TrimStart("+-") is ['0', >= '0' and <= '9', ..]) is { } padded)
        {
            throw padded.Error(
                "may be two fields, such as a reading and its quality code. If so, split them into two columns. If it has a " +
                $"decimal comma, give {OptionNames.DecimalMark} comma.");
        }

        var pointed = table.Columns.Except(values)
            .FirstOrDefault(column => column.IsNumeric && column.Cells.Any(cell => Numbers.MarkShownBy(cell) == '.'));
        return pointed is null || cells.FirstOrDefault() is not { } example ? [] :
        [
            $"Read {Row.Quote(example.Text)} on line {example.Line} with a decimal comma, although {pointed} has points. If " +
            $"the comma parts two fields, split them into two columns. Otherwise {OptionNames.DecimalMark} comma confirms it.",
        ];
    }
}
