namespace BayesTucker.IO.Text;

/// <summary>
/// The channels of a table that have no reading at all: columns of values, and labels such as stations beside a time. A fit to
/// the table alone knows neither their level nor their unit.
/// </summary>
internal sealed class EmptyChannels
{
    private readonly bool[] _columns;

    /// <summary>For each key that names series, how many places one of its labels spans, and which labels are empty.</summary>
    private readonly List<(int Stride, bool[] IsEmpty)> _series = [];

    private readonly List<string> _names = [];

    /// <param name="reading">The table.</param>
    /// <param name="values">The values in each of its rows, with NaN for every gap.</param>
    public EmptyChannels(TableReading reading, double[] values)
    {
        var (plan, width) = (reading.Plan, reading.Rows.Width);
        _columns = Unread(width, cell => cell % width);
        _names.AddRange(plan.Values.Where((_, c) => _columns[c]).Select(column => column.ToString()));
        bool IsTime(TableKey key) => key.Columns == plan.Time?.Columns || TimeColumns.IsTimeLike(key.Columns[0]);
        foreach (var (k, key) in reading.Keys.Index().Where(key => !IsTime(key.Item) && reading.Keys.Any(IsTime)))
        {
            bool[] isEmpty = Unread(key.Length, cell => key.Places[cell / width]);
            _series.Add((reading.Keys[(k + 1)..].Aggregate(1, (places, later) => places * later.Length), isEmpty));
            _names.AddRange(key.Modes[0].Labels!.Where((_, i) => isEmpty[i]).Select(Row.Quote));
        }

        bool[] Unread(int count, Func<int, int> channelOf)
        {
            bool[] isEmpty = [.. Enumerable.Repeat(true, count)];
            for (int cell = 0; cell < values.Length; cell++)
            {
                isEmpty[channelOf(cell)] &= double.IsNaN(values[cell]);
            }

            return isEmpty;
        }
    }

    public string[] Notes => _names is [] ? [] :
    [
        $"Left the cells of {string.Join(", ", _names.Take(Limits.Modes))}{(_names.Count > Limits.Modes ? " and more" : "")} " +
        "as they were, since there is no reading to fill them from.",
    ];

    /// <summary>Whether a position of the array as it was read lies in one of them.</summary>
    public bool Contains(int position)
    {
        var (place, column) = Math.DivRem(position, _columns.Length);
        bool isEmpty = _columns[column];
        foreach (var (stride, labels) in _series)
        {
            isEmpty |= labels[place / stride % labels.Length];
        }

        return isEmpty;
    }
}
