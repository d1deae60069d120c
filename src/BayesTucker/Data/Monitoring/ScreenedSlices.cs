using BayesTucker.Constraints;
using BayesTucker.Faults;
using BayesTucker.HoldOuts;
using BayesTucker.Preparing;

namespace BayesTucker.Monitoring;

/// <summary>New slices that come without the old ones, and so are screened by what a model remembers of those.</summary>
internal sealed class ScreenedSlices
{
    private readonly SparseTensor _entries;
    private readonly ReadingFlag[] _flags;
    private readonly PowerTransform _transform;

    /// <summary>Screens them.</summary>
    /// <param name="entries">Their readings.</param>
    /// <param name="mode">The mode that they are new in.</param>
    /// <param name="record">The model's record.</param>
    /// <param name="options">The options that hold for them.</param>
    /// <param name="transform">The function of the values that the model was fitted to.</param>
    public ScreenedSlices(SparseTensor entries, int mode, TrackRecord record, TuckerOptions options, PowerTransform transform)
    {
        (_entries, _transform) = (entries, transform);
        var monitor = new ReadingMonitor(entries.Sizes, mode, [.. Enumerable.Range(0, entries.Sizes[mode])]);
        if (record.Precedent is { Screener: { } screener, Baseline: { } baseline } && baseline.Time.GrowingMode == mode
            && GapMask.IsAffordable(entries.Sizes, entries.Count))
        {
            int lasting = Screener.Lasting(baseline.Time, baseline.Slices);
            int[] cells = [.. Enumerable.Range(0, entries.Count).Select(entries.PositionOf)];
            var readings = entries.ToDense();
            var flags = screener.Judge(readings, options, lasting);
            _flags = Array.ConvertAll(cells, cell => flags[cell]);
            monitor = monitor with
            {
                NewCells = cells,
                Time = baseline.Time,
                Lasting = lasting,
                ByBaseline = findings =>
                    new SeriesWatch(baseline.Copy(), readings, flags, screener)
                        .Run(0, entries.Sizes[mode], findings, CancellationToken.None),
            };
        }
        else
        {
            var bounds = GivenBounds.Of(options);
            _flags = [.. entries.Storage.Select((value, e) =>
                bounds?.Excludes(entries.IndexOf(e), value) == true ? ReadingFlag.OutOfBounds : ReadingFlag.Reading)];
        }

        Screening = Screening.Of(entries, _flags, monitor.Time);
        Monitor = monitor with
        {
            Faults = [.. Enumerable.Range(0, entries.Count).Where(e => FaultAt(e) is not null)
                .Select(e => (entries.IndexOf(e), FaultAt(e)!.Value))],
        };
    }

    public Screening Screening { get; }

    /// <summary>Their monitor, which still lacks the model's own scores.</summary>
    public ReadingMonitor Monitor { get; }

    /// <summary>The readings without the faults. If all are faults, they are those that the model can take at all.</summary>
    public SparseTensor Sound => Where(e => FaultAt(e) is null) is { Count: > 0 } sound ? sound
        : Where(e => _transform.Takes(_entries.Storage[e]));

    private AlarmKind? FaultAt(int entry) => ReadingMonitor.FaultOf(_flags[entry], _entries.Storage[entry], _transform);

    private SparseTensor Where(Func<int, bool> isKept) => _entries.Select([.. Enumerable.Range(0, _entries.Count).Where(isKept)]);
}
