using System.Text;
using BayesTucker.IO.Metadata;
using BayesTucker.Tensors;
using static System.FormattableString;

namespace BayesTucker.IO.Text;

/// <summary>Makes the rows that a table lacks, and finds where each belongs in the file's own order.</summary>
internal sealed class AbsentRows
{
    private readonly TableReading _reading;
    private readonly TableText _text;
    private readonly TableKey[] _keys;

    /// <summary>The keys from the slowest to the fastest, each with its indices in the file's order.</summary>
    private readonly (int Key, int[] Indices)[] _order;

    /// <summary>For each key and index, a row that has it, or −1.</summary>
    private readonly int[][] _examples;

    /// <summary>The key that is a time, or −1. A row is made like another of its series, which differs only in that.</summary>
    private readonly int _timeKey;
    private readonly TimeLayout? _layout;
    private readonly DateTime[] _times = [];
    private readonly CalendarModes _calendar;
    private readonly bool _hasHour24, _hasMinute60;

    /// <summary>The first row of each series.</summary>
    private readonly Dictionary<int, int> _series = [];

    /// <summary>The columns that are carried along and the same throughout each series, as a station's name is.</summary>
    private readonly HashSet<int> _steady;

    public AbsentRows(TableReading reading, TensorData data, TableText text)
    {
        (_reading, _text, _keys, _calendar) = (reading, text, reading.Keys, new(data.Modes));
        _timeKey = Array.FindIndex(_keys, key => key.Columns == reading.Plan.Time?.Columns);
        if (_timeKey >= 0 && data.Annotations.Table is { Time: { } time } table)
        {
            _times = TableTimes.Of(table, data)!;
            _layout = time.Showing(_times);
            (TimePart Part, Column Column)[] parts = [.. reading.Plan.Time!.Parts.Zip(reading.Plan.Time.Columns)];
            _hasMinute60 = parts.Any(one => one.Part == TimePart.Minute && one.Column.Values.Contains(60));
            _hasHour24 = parts.Any(one => one.Part is TimePart.Clock or TimePart.Hour or TimePart.HourMinute
                && one.Column.Cells.Any(cell => cell is "2400" or "24" or ['2', '4', ':', ..]));
        }

        _examples = Array.ConvertAll(_keys, Examples);
        _order = [.. _keys.Select((key, k) => (k, Indices(k))).OrderBy(key => Changes(_keys[key.k].Places))];
        _steady = [.. reading.Plan.Carried.Select(column => column.Position)];
        for (int r = 0; r < reading.Rows.Count; r++)
        {
            int series = SeriesOf(Array.ConvertAll(_keys, key => key.Places[r]));
            if (!_series.TryAdd(series, r))
            {
                _steady.RemoveWhere(column => !text.Cell(r, column).SequenceEqual(text.Cell(_series[series], column)));
            }
        }
    }

    /// <summary>Whether a row that was made has an empty cell where others have something that could not be known.</summary>
    public bool LeavesCellsEmpty => _reading.Plan.Carried.Length > _steady.Count;

    /// <summary>
    /// The places without a row, by the row that each should follow. Under the complement of a row are those that precede it.
    /// </summary>
    /// <param name="isWanted">Whether a place has anything to write.</param>
    /// <param name="cancellation">Stops the work.</param>
    public ILookup<int, int> Find(Predicate<int> isWanted, CancellationToken cancellation)
    {
        int[] rowAt = [.. Enumerable.Repeat(-1, _keys.Aggregate(1, (count, key) => count * key.Length))];
        for (int r = 0; r < _reading.Rows.Count; r++)
        {
            rowAt[_reading.PlaceOf(r)] = r;
        }

        List<(int After, int Place)> absent = [];
        int[] counter = new int[_keys.Length], index = new int[_keys.Length];
        int[] sizes = [.. _order.Select(key => key.Indices.Length)];
        var (first, last) = (-1, -1);
        for (int n = 0; n < rowAt.Length; n++, Shapes.Advance(counter, sizes))
        {
            cancellation.ThrowIfCancellationRequested();
            int place = 0;
            for (int k = 0; k < _order.Length; k++)
            {
                index[_order[k].Key] = _order[k].Indices[counter[k]];
            }

            for (int k = 0; k < _keys.Length; k++)
            {
                place = (place * _keys[k].Length) + index[k];
            }

            if (rowAt[place] >= 0)
            {
                (first, last) = (first < 0 ? rowAt[place] : first, rowAt[place]);
            }
            else if (_series.ContainsKey(SeriesOf(index)) && IsWithinTable(index) && isWanted(place))
            {
                absent.Add((last, place));
            }
        }

        return absent.ToLookup(row => row.After < 0 ? ~first : row.After, row => row.Place);
    }

    /// <summary>The text of a row, without a line break.</summary>
    /// <param name="place">Its place.</param>
    /// <param name="values">Its cell in each column of values, by position.</param>
    public string Spell(int place, Dictionary<int, string> values)
    {
        int[] index = new int[_keys.Length];
        for (int k = _keys.Length - 1; k >= 0; k--)
        {
            (place, index[k]) = Math.DivRem(place, _keys[k].Length);
        }

        int model = _series[SeriesOf(index)];
        foreach (var (k, key) in _keys.Index())
        {
            foreach (var (c, column) in key.Columns.Index())
            {
                values[column.Position] = k == _timeKey ? TimeCell(index[k], c, model)
                    : _text.Cell(_examples[k][index[k]], column.Position).ToString();
            }
        }

        var (at, end) = _text.Row(model);
        var row = new StringBuilder();
        for (int c = 0; c < _text.Width(model); c++)
        {
            var field = _text.Field(model, c);
            string cell = values.GetValueOrDefault(c)
                ?? (_steady.Contains(c) ? _text.Cell(model, c).ToString() : _text.Delimiter == Row.Blanks ? "NaN" : "");
            row.Append(_text.All.AsSpan(at..field.Start)).Append(_text.InPlaceOf(model, c, cell));
            at = field.End;
        }

        return row.Append(_text.All.AsSpan(at..end)).ToString();
    }

    private static int Changes(int[] places) => places.Zip(places.Skip(1)).Count(pair => pair.First != pair.Second);

    private static int[] Examples(TableKey key)
    {
        int[] rows = [.. Enumerable.Repeat(-1, key.Length)];
        for (int r = key.Places.Length - 1; r >= 0; r--)
        {
            rows[key.Places[r]] = r;
        }

        return rows;
    }

    /// <summary>A key's indices upwards or downwards if most rows go that way, and else as they first appear.</summary>
    private int[] Indices(int k)
    {
        int[] places = _keys[k].Places;
        var steps = places.Zip(places.Skip(1), (before, after) => after - before);
        var (up, down) = (steps.Count(step => step > 0), steps.Count(step => step < 0));
        var indices = Enumerable.Range(0, _keys[k].Length);
        return k != _timeKey && _keys[k].Columns[0] is { IsNumeric: false } column && !TimeColumns.IsTimeLike(column)
            ? [.. indices.OrderBy(index => _examples[k][index])]
            : [.. down > up ? indices.Reverse() : indices];
    }

    /// <summary>Without a time, the rows of a series are those that share the slowest key.</summary>
    private int SeriesOf(int[] index)
    {
        int series = _timeKey < 0 ? index[_order[0].Key] : 0;
        for (int k = 0; _timeKey >= 0 && k < _keys.Length; k++)
        {
            series = (series * _keys[k].Length) + (k == _timeKey ? 0 : index[k]);
        }

        return series;
    }

    /// <summary>
    /// Folding adds steps before the first row and after the last, and modes of months and days make dates of their own.
    /// </summary>
    private bool IsWithinTable(int[] index) => _layout is not null
        ? _times[index[_timeKey]].Ticks is var ticks && ticks >= _layout.First && ticks <= _layout.Last
        : _calendar.Has(index);

    private string TimeCell(int index, int part, int model)
    {
        var time = _reading.Plan.Time!;
        var column = time.Columns[part];
        string cell = part < _layout!.Fields.Length ? SpellTime(time, part, _times[index]) : "";
        if (Numbers.IsNumber(cell))
        {
            int width = column.Cells.FirstOrDefault(other => other is ['0', >= '0' and <= '9', ..])?.Length ?? 0;
            cell = cell.Replace('.', _reading.Plan.Table.Values.Mark ?? '.').PadLeft(width, '0');
        }

        bool isLower = time.Parts[part] is TimePart.Clock or TimePart.Half && !column.Cells[0].Any(char.IsUpper);
        cell = isLower ? cell.ToLowerInvariant() : cell;
        bool isQuoted = _text.Cell(model, column.Position) is ['"', ..];
        return isQuoted || cell.Contains(_text.Delimiter, StringComparison.Ordinal) ? $"\"{cell}\"" : cell;
    }

    /// <summary>A table that ends its days with hour 24, or its hours with minute 60, does so in the new rows too.</summary>
    private string SpellTime(TimeColumns time, int part, DateTime moment)
    {
        bool endsDay = _hasHour24 && _layout!.Zones is null && moment.TimeOfDay == TimeSpan.Zero;
        if (!(endsDay || _hasMinute60) || moment.Year == 1)
        {
            return _layout!.Spell(_layout.Fields[part], moment);
        }

        var before = moment.AddMinutes(-1);
        return time.Parts[part] switch
        {
            TimePart.Hour => Invariant($"{before.Hour + 1}"),
            TimePart.Minute when _hasMinute60 => Invariant($"{before.Minute + 1}"),
            TimePart.HourMinute => "2400",
            TimePart.Clock => "24:" + _layout!.Spell(_layout.Fields[part], moment).Split(':', 2)[^1],
            TimePart.Minute or TimePart.Second => _layout!.Spell(_layout.Fields[part], moment),
            _ => _layout!.Spell(_layout.Fields[part], before.Date),
        };
    }
}
