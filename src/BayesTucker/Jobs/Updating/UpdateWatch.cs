using BayesTucker.Analysis;
using BayesTucker.Auto;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.Faults;
using BayesTucker.Monitoring;
using BayesTucker.Preparing;
using BayesTucker.Tensors;
using BayesTucker.Training;
using static System.FormattableString;

namespace BayesTucker.Updating;

/// <summary>Screens the data of an update, finds which of its readings are new, and has the monitor judge those.</summary>
internal sealed class UpdateWatch
{
    private readonly Blend _old;
    private readonly Dataset _data;
    private readonly IndexMap _moved;
    private readonly UpdateOptions _options;
    private readonly ScreenedData? _screened;
    private SeriesBaseline? _advanced;

    public UpdateWatch(Blend old, Dataset data, IndexMap moved, UpdateOptions options)
    {
        (_old, _data, _moved, _options) = (old, data, moved, options);
        var given = old.Given.WithChannelsAt(moved.Places).With(options);
        given.CheckLimits(data.Shape);
        _screened = ScreenedFit.Screen(data, given, old.Record.Precedent.Screener?.Time, options.NormalAfter);

        // A transform that the caller asked for cannot be given up, so it bounds the readings.
        for (int cell = 0; _screened is var (readings, _, flags) && given.IsTransformGiven && cell < flags.Length; cell++)
        {
            flags[cell] = flags[cell] == ReadingFlag.Reading && readings.Storage[cell] is not double.NaN and var value
                && !Transform.Takes(value) ? ReadingFlag.OutOfBounds : flags[cell];
        }

        Screening = _screened?.Screening ?? Screening.TooLarge;
    }

    public Screening Screening { get; }

    private PowerTransform Transform => _old.Lead.Fitted.Preparation.Transform;

    /// <summary>The verdict on the new readings, and the record that the new model keeps.</summary>
    public (Verdict Verdict, TrackRecord Record) Judge()
    {
        var verdict = Monitor().Judge(_options.FalseAlarmRate);
        return (verdict, _screened?.Record(_advanced) ?? TrackRecord.Of(Screening, Precedent.None));
    }

    private ReadingMonitor Monitor()
    {
        var (cells, unknown) = NewCells();
        int[][] places = Array.ConvertAll(cells, cell => Shapes.IndexAt(cell, _data.Shape));
        HashSet<int>[] added = Array.ConvertAll(_moved.Added, indices => indices.ToHashSet());
        bool IsKnown(int[] index, int mode) =>
            Enumerable.Range(0, index.Length).All(n => n == mode || !added[n].Contains(index[n]));
        int[] Slices(int mode) =>
            [.. added[mode].Concat(places.Where(index => IsKnown(index, mode)).Select(index => index[mode])).Distinct().Order()];

        var time = _screened?.Screener.Time is { } axis && GoesOn(axis, Slices(axis.GrowingMode)) ? axis : null;
        int mode = time?.GrowingMode ?? (_moved.Added.Any(indices => indices is not []) ? _moved.MostGrown
            : Enumerable.Range(0, added.Length).MinBy(n => (double)Slices(n).Length / _data.Shape[n]));
        int[] slices = Slices(mode);
        AlarmKind? Fault(int cell) => ReadingMonitor.FaultOf(_screened!.Flags[cell], _screened.Readings.Storage[cell], Transform);
        return new ReadingMonitor(_data.Shape, mode, slices)
        {
            NewCells = cells,
            Time = time,
            Lasting = time is null ? int.MaxValue : _options.NormalAfter ?? Screener.Lasting(time, _data.Shape[mode]),
            Faults = [.. places.Zip(cells, (index, cell) => (Index: index, Kind: Fault(cell)))
                .Where(one => one.Kind is not null && Array.BinarySearch(slices, one.Index[mode]) >= 0)
                .Select(one => (one.Index, one.Kind!.Value))],
            ByBaseline = time is null ? null : findings => Advance(time, findings),
            ByModel = findings => Compare(findings, cells.Where((_, e) => IsKnown(places[e], mode))),
            Warnings = [.. Warning.Applying((unknown > 0, new(
                WarningCodes.PartlyScored,
                Invariant($"The old slices have gained {unknown:N0} readings, but the model has no record of which they are, ")
                    + "so not all of them were scored.")))],
        };
    }

    /// <summary>
    /// False if only other modes have grown. If the axis was only guessed, those may be the real time, so they have a say.
    /// </summary>
    private bool GoesOn(SeriesLayout time, int[] slices) =>
        _moved.Added[time.GrowingMode] is not [] || _moved.Added.All(indices => indices is [])
        || (slices is not [] && (_options.Time ?? _old.Given.Time) is not null);

    /// <summary>The cells of the new readings, and the number of further ones that the model cannot tell from old ones.</summary>
    private (int[] Cells, long Unknown) NewCells()
    {
        long fitted = _old.Lead.ObservedCount + _old.Record.Screening.BadReadings.Count;
        if (_screened is not { Readings.Storage: var values })
        {
            long count = 0;
            HashSet<int>[] added = Array.ConvertAll(_moved.Added, indices => indices.ToHashSet());
            _data.ForEach((index, _) => count += index.Where((i, n) => added[n].Contains(i)).Any() ? 0 : 1);
            return ([], (long)_data.Team.Sum(count) - fitted);
        }

        var seen = _old.Record.Precedent.Seen ?? (_old.Mixing as DepthMixing)?.Mask;
        bool[] isNew = Array.ConvertAll(values, value => !double.IsNaN(value));
        long kept = 0;
        for (int old = 0, cells = Shapes.Length(_old.Lead.Sizes); old < cells; old++)
        {
            if (seen?.IsObserved[old] != false && _moved.CellOf(old) is var cell && isNew[cell])
            {
                (isNew[cell], kept) = (false, kept + 1);
            }
        }

        // Without a record, the likeliest place for them is the slice in which the old data ended.
        long unknown = seen is null ? kept - fitted : 0;
        int? mode = unknown > 0 ? _screened.Screener.Time?.GrowingMode : null;
        bool IsInLastSlice(int cell) =>
            mode is { } n && !double.IsNaN(values[cell]) && Shapes.IndexAt(cell, _data.Shape)[n] == _moved.Places[n][^1];
        return ([.. Enumerable.Range(0, values.Length).Where(cell => isNew[cell] || IsInLastSlice(cell))], unknown);
    }

    /// <summary>
    /// The saved baseline goes on from where it stopped. Readings that arrive for earlier slices are held against what was
    /// normal at their own time, which a new baseline finds by going through the past again.
    /// </summary>
    private void Advance(SeriesLayout time, MonitorFindings findings)
    {
        var (readings, screener, flags) = _screened!;
        var saved = _old.Record.Precedent.Baseline is { } known && known.Time == time ? known.MovedBy(_moved) : null;
        int mode = time.GrowingMode, end = saved?.Slices ?? _data.Shape[mode];
        if (saved is null || findings.Slices.Any(slice => slice < end))
        {
            bool isNewestFirst = _moved.Added[mode] is [.., int last] && last < _moved.Places[mode].Min();
            _advanced = Watch(SeriesBaseline.Empty(time, _data.Shape), isNewestFirst).Run(0, end, findings, _data.Cancellation);
        }

        if (saved is not null)
        {
            _advanced = Watch(saved, isNewestFirst: false).Run(end, _data.Shape[mode], findings, _data.Cancellation);
        }

        SeriesWatch Watch(SeriesBaseline baseline, bool isNewestFirst) =>
            new(baseline, readings, flags, screener, isNewestFirst, _options.StepsToCome);
    }

    private void Compare(MonitorFindings findings, IEnumerable<int> knownCells)
    {
        int[] slices = [.. findings.Slices];
        var (projection, whyNot) = NewSlices.Within(_old, Screening.Hide(_data), _moved, findings.Mode, slices);
        findings.WhyNot = whyNot ?? findings.WhyNot;
        if (projection is null)
        {
            return;
        }

        projection.Distances.Report(findings, slices, _moved.Places);
        findings.Unscored.ExceptWith(knownCells);
        if (findings.Time is null && slices.Any(slice => findings.At(slice)!.IsUnusual))
        {
            findings.Warnings.Add(new(
                WarningCodes.LearntAlarm,
                "These slices are not times, so the new model has learnt from those that rang, and the like may not ring again.",
                "If they are faulty, keep the old model, and update it without them."));
        }
    }
}
