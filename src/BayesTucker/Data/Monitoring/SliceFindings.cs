namespace BayesTucker.Monitoring;

/// <summary>What the checks have found in one slice with new readings.</summary>
/// <param name="all">The findings that it is part of.</param>
/// <param name="slice">Its index.</param>
internal sealed class SliceFindings(MonitorFindings all, int slice)
{
    /// <summary>A reason names so many channels of each kind.</summary>
    private const int MostNamed = 4;

    private readonly List<(AlarmKind Kind, string Name, (int Mode, int Index)[] Places, double Weight)> _causes = [];

    public double Novelty { get; set; } = double.NaN;

    public double Limit { get; set; } = double.NaN;

    public bool IsUnusualThroughout { get; set; }

    /// <summary>True once any of its readings has been held against a limit.</summary>
    public bool IsScored { get; set; }

    /// <inheritdoc cref="MonitorFindings.Lasting"/>
    public int Lasting => all.Lasting;

    /// <summary>True if it rings for a misfit, which unlike a fault is not kept out of a fit.</summary>
    public bool IsUnusual => IsUnusualThroughout || _causes.Exists(cause => cause.Kind == AlarmKind.Misfit);

    public bool Rings => IsUnusualThroughout || _causes is not [];

    /// <summary>Notes that the readings of some cells have been held against a limit.</summary>
    public void Scored(IEnumerable<int> cells)
    {
        foreach (int cell in cells)
        {
            IsScored |= all.Unscored.Remove(cell);
        }
    }

    /// <summary>Rings for the channel of a cell, or for the cell itself if the data has no channels.</summary>
    public void Ring(AlarmKind kind, int[] index, double weight) => _causes.Add((
        kind, all.NameOf(index), [.. index.Index().Where(place => all.NamesChannel(place.Index))], weight));

    /// <summary>Rings for one index of another mode.</summary>
    public void Ring(AlarmCause cause) => _causes.Add(
        (cause.Kind, new ChannelIndex(cause.Mode, cause.Index).ToString(), [(cause.Mode, cause.Index)], cause.Share));

    /// <summary>Notes that what a cell's channel rang for has become normal.</summary>
    public void Accept(AlarmKind kind, int[] index) => all.Accepted.Add((kind, all.NameOf(index)));

    /// <summary>Faults come before misfits, which they may have caused.</summary>
    public Alarm ToAlarm()
    {
        var kinds = _causes.GroupBy(cause => cause.Kind).OrderByDescending(kind => kind.Key).ToArray();
        var causes = kinds.SelectMany(kind =>
        {
            double total = kind.Key == AlarmKind.Misfit ? 1 : kind.Sum(cause => cause.Weight);
            return kind.SelectMany(cause => cause.Places, (cause, place) => (Place: place, cause.Weight))
                .GroupBy(one => one.Place, one => one.Weight)
                .Select(place => new AlarmCause(place.Key.Mode, place.Key.Index, place.Sum() / total) { Kind = kind.Key })
                .OrderByDescending(cause => cause.Share);
        });
        var reasons = kinds.Select(kind => $"{Words(kind.Key)} in " + MonitorFindings.Some(
            kind.GroupBy(cause => cause.Name).OrderByDescending(named => named.Sum(cause => cause.Weight))
                .Select(named => named.Key),
            MostNamed));
        return new Alarm(slice, Novelty, Limit, [.. causes])
        {
            Reason = string.Join("; ", reasons.Concat(IsUnusualThroughout ? ["unusual throughout"] : [])),
        };
    }

    private static string Words(AlarmKind kind) => kind switch
    {
        AlarmKind.Silent => "no readings",
        AlarmKind.Spike => "a spike",
        AlarmKind.Frozen => "a frozen value",
        AlarmKind.ErrorCode => "an error code",
        AlarmKind.OutOfBounds => "a value outside the bounds",
        AlarmKind.OutsideTransform => "a value that has no square root or logarithm",
        AlarmKind.NoLongerConstant => "a change from a constant value",
        _ => "unusual readings",
    };
}
