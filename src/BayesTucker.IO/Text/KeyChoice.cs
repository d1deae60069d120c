namespace BayesTucker.IO.Text;

/// <summary>How readily a column is taken for a key.</summary>
internal enum Standing
{
    /// <summary>Its heading names a thing with a series of its own, such as a station.</summary>
    Identity,

    /// <summary>It stands where keys do, before the values.</summary>
    Presumed,

    /// <summary>Only the rows can show that it is one.</summary>
    Possible,

    /// <summary>It is a flag or another time, which is a key only if many rows differ in nothing else.</summary>
    Doubtful,
}

/// <summary>A column that may be a key.</summary>
internal sealed record KeyCandidate(Column Column, Standing Standing);

/// <summary>Chooses the fewest columns that, together with the time, tell a table's rows apart.</summary>
internal sealed class KeyChoice
{
    /// <summary>Clock changes and downloads that overlap repeat up to this share of the rows, and call for no key.</summary>
    private const double Stray = 0.02;

    /// <summary>An interval counts as a whole number of steps within this share of one, and up to so many steps.</summary>
    private const double Jitter = 0.15, MostSteps = 5;

    /// <summary>A series is regular if this share of its intervals are whole numbers of steps.</summary>
    private const double Regular = 0.75;

    private readonly Partition _times;
    private readonly Dictionary<KeyCandidate, Partition> _levels;
    private readonly List<KeyCandidate> _keys = [];

    /// <summary>Splits that were made before, each of which costs a pass over the rows.</summary>
    private readonly Dictionary<(Partition, KeyCandidate), Partition> _splits = [];

    private KeyChoice(Partition times, Dictionary<KeyCandidate, Partition> levels) => (_times, _levels) = (times, levels);

    private int Rows => _times.Groups.Length;

    /// <summary>The keys, in no order, and the rows by them and the time.</summary>
    /// <param name="times">The rows by their time.</param>
    /// <param name="candidates">The columns that may be keys.</param>
    /// <param name="levels">The rows by one of those.</param>
    /// <param name="ticks">Gives each row's time, or null if that cannot be read.</param>
    public static (Column[] Keys, Partition Rows) Among(
        Partition times, IEnumerable<KeyCandidate> candidates, Func<Column, Partition> levels, Func<long[]?> ticks)
    {
        var byLabel = candidates.ToDictionary(one => one, one => levels(one.Column));
        KeyCandidate[] all = [.. byLabel.Keys.Where(one => byLabel[one].Count > 1)];
        if (all is [])
        {
            return ([], times);
        }

        // Names make better labels than the numbers that stand for them, so they go first.
        var choice = new KeyChoice(times, byLabel);
        choice.Separate(
            [.. all.Where(one => one is { Column: { IsNumeric: false, Repeats: true }, Standing: < Standing.Doubtful })]);
        choice.Separate(all);
        choice.Prune();
        choice.AddSeries(all.OrderBy(one => one.Column.IsNumeric).ThenBy(one => one.Standing), new(ticks));
        return ([.. choice._keys.Select(key => key.Column)], choice.Split(times, choice._keys));
    }

    private Partition Split(Partition rows, IEnumerable<KeyCandidate> keys) => keys.Aggregate(
        rows, (all, key) => _splits.TryGetValue((all, key), out var known) ? known : _splits[(all, key)] = all.By(_levels[key]));

    /// <summary>The rows by some keys, without the time.</summary>
    private Partition Together(IEnumerable<KeyCandidate> keys) =>
        keys.Aggregate(Partition.Whole(Rows), (all, key) => all.By(_levels[key]));

    /// <summary>Adds the presumed keys, and then one other column, or the first few, that the rows show to be keys.</summary>
    private void Separate(KeyCandidate[] candidates)
    {
        var rows = Split(_times, _keys);
        foreach (var key in candidates.Except(_keys).Where(one => one.Standing <= Standing.Presumed).ToArray())
        {
            var finer = Split(rows, [key]);
            _keys.AddRange(finer.Count > rows.Count ? [key] : []);
            rows = finer.Count > rows.Count ? finer : rows;
        }

        KeyCandidate[] others = [.. candidates.Except(_keys).Where(one => rows.Repeats > Math.Max(1, Stray * Rows)
            && (!rows.TellsRowsApart || one is { Column.IsNumeric: false, Standing: Standing.Possible }))];
        KeyCandidate[] leading = [.. others.Where(one => one.Standing < Standing.Doubtful)];
        var sets = others.OrderBy(one => one.Standing == Standing.Doubtful).ThenBy(one => _levels[one].Count)
            .Select(one => new[] { one })
            .Concat(Enumerable.Range(2, Math.Max(0, leading.Length - 1)).Select(count => leading[..count]));
        _keys.AddRange(sets.FirstOrDefault(set => AreKeys(rows, Together(set))) ?? []);
    }

    /// <summary>
    /// A measured column tells rows apart too, by chance. Keys do so where chance would not, or fill most of their grid.
    /// </summary>
    private bool AreKeys(Partition rows, Partition labels)
    {
        int left = rows.By(labels).Repeats;
        if (left > (1 - Partition.Distinct) * rows.Repeats)
        {
            return false;
        }

        double alike = labels.Sizes().Sum(size => Math.Pow((double)size / Rows, 2));
        double byChance = rows.Sizes().Sum(size => size - ((1 - Math.Pow(1 - alike, size)) / alike));
        return 2.0 * (Rows - left) > (double)rows.Count * labels.Count || byChance > 5 * (1 + left);
    }

    /// <summary>Drops what the other keys make needless, such as a station's name beside its code. The finest go first.</summary>
    private void Prune()
    {
        foreach (var key in _keys.OrderByDescending(one => (_levels[one].Count, one.Column.Position)).ToArray())
        {
            // Text that is presumed only by its place may be a flag, which happens to tell a few repeats apart.
            double tolerance = key is { Standing: Standing.Presumed, Column.IsNumeric: false } ? Stray * Rows : 0;
            if (Split(_times, _keys).Count - Split(_times, _keys.Except([key])).Count <= tolerance)
            {
                _keys.Remove(key);
            }
        }
    }

    /// <summary>Sensors that are read one after another share no time, and are still different series.</summary>
    private void AddSeries(IEnumerable<KeyCandidate> candidates, Lazy<long[]?> ticks)
    {
        foreach (var one in candidates)
        {
            var weakest = one.Column.IsNumeric ? Standing.Presumed : Standing.Possible;
            if (one.Standing > weakest || _keys.Contains(one) || 2 * _levels[one].Count > Rows)
            {
                continue;
            }

            var series = Together(_keys);
            var finer = series.By(_levels[one]);
            bool isKey = finer.Count > series.Count && (one.Standing == Standing.Identity || (ticks.Value is { } times
                && (StepOf(series, times), StepOf(finer, times)) switch
                {
                    (null, null) => one.Standing == Standing.Presumed,
                    (null, _) => true,
                    var (together, apart) => apart > 1.5 * together,
                }));
            _keys.AddRange(isKey ? [one] : []);
        }
    }

    /// <summary>The usual interval within some series, or null if they are not regular.</summary>
    private static long? StepOf(Partition series, long[] ticks)
    {
        long[] intervals = TimeGrid.SortedIntervals(TimeGrid.Series(series.Groups, series.Count, row => ticks[row]));
        long step = intervals is [] ? 0 : TimeGrid.UsualInterval(intervals);
        return step > 0 && intervals.Count(IsWhole) >= Regular * intervals.Length ? step : null;

        bool IsWhole(long interval) => (double)interval / step is var steps && steps is > 0.5 and < MostSteps + 0.5
            && Math.Abs(steps - Math.Round(steps)) <= Jitter;
    }
}
