using BayesTucker.Faults;
using BayesTucker.Kernels;

namespace BayesTucker.Monitoring;

/// <summary>
/// Takes a baseline through some slices in the order of time. Each is scored before it is learnt, so every limit rests on slices
/// that were not yet known. What rings is not learnt until it has lasted.
/// </summary>
internal sealed class SeriesWatch
{
    /// <summary>
    /// A quiet slice cancels this much of an alarm, so that what rings more than once in five becomes normal too.
    /// </summary>
    private const double Forgiven = 0.25;

    /// <summary>
    /// The correlations follow about two months of days, and at least twenty steps for each channel of a group.
    /// </summary>
    private const double CorrelationSlices = 60, CorrelationSteps = 20 * ChannelGroup.Size;

    private readonly SeriesBaseline _baseline;
    private readonly WatchedSeries _series;
    private readonly int _period;
    private readonly ChannelGroup[] _groups;

    /// <summary>Prepares.</summary>
    /// <param name="baseline">The baseline, which is changed.</param>
    /// <param name="readings">The data.</param>
    /// <param name="flags">What screening made of each cell.</param>
    /// <param name="screener">Says which channels are counters.</param>
    /// <param name="isReversed">True if time runs from the last index to the first.</param>
    /// <param name="stepsToCome">
    /// The steps of the last slice that lie in the future. By default, all after its last reading.
    /// </param>
    public SeriesWatch(
        SeriesBaseline baseline, DenseTensor readings, ReadingFlag[] flags, Screener screener, bool isReversed = false,
        int? stepsToCome = null)
    {
        (_baseline, _series) = (baseline, new(baseline, readings, flags, isReversed, stepsToCome));
        _period = _series.Period;
        foreach (var (c, state) in States.Index())
        {
            state.IsCounter = state.Slices > 0 ? state.IsCounter : screener.Profiles[baseline.Channels[c]].IsCounter;
        }

        _groups = [.. Enumerable.Range(0, States.Length).Chunk(ChannelGroup.Size)
            .Select(group => new ChannelGroup(new(States, group[0], group.Length)))];
    }

    private ChannelState[] States => _baseline.States;

    /// <summary>Goes through the slices.</summary>
    /// <param name="first">The first of them.</param>
    /// <param name="end">The one after the last.</param>
    /// <param name="findings">Says which are new, and gets their scores. Without it, all are taken as normal.</param>
    /// <param name="cancellation">Checked between slices.</param>
    /// <returns>The baseline after the last slice whose time is over, since the rest of a later one is still to come.</returns>
    public SeriesBaseline Run(int first, int end, MonitorFindings? findings, CancellationToken cancellation)
    {
        SeriesBaseline? finished = null;
        var rules = findings is null ? default
            : (new LimitRule(findings.Rate / 2), new LimitRule(findings.Rate / 2 / States.Length));
        for (int k = first; k < end; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            finished = _series.Passed(k) < _period ? _baseline.Copy() : null;
            int slice = _series.IndexAt(k, 0)[_baseline.Time.GrowingMode];
            Advance(k, findings?.At(slice), rules);
        }

        return finished ?? _baseline;
    }

    private void Advance(int slice, SliceFindings? found, (LimitRule Whole, LimitRule Channel) rules)
    {
        var values = _series.Values(slice, withBad: false);
        var comparison = new SliceComparison(_baseline, _groups, values);
        Listen(slice, found);
        double[] flat = [.. States.Select((state, c) => state.CountFlat(Enumerable.Range(0, _period).Select(t => values[t, c])))];
        HashSet<int> held = found is null ? [] : Judge(slice, values, flat, comparison, found, rules);
        double steps = Math.Min(_baseline.Slices * (double)_period, Math.Max(CorrelationSlices * _period, CorrelationSteps));
        comparison.Learn(_period / (steps + _period + ChannelGroup.Size));
        foreach (var (c, state) in States.Index())
        {
            // A new run that is still going on must not raise its own limit.
            bool isHeld = held.Contains(c), hasEnded = state.FlatFor < flat[c] || found is null;
            state.LongestFlat = !isHeld && hasEnded ? Math.Max(state.LongestFlat, flat[c]) : state.LongestFlat;
            for (int t = 0; t < _period; t++)
            {
                if (isHeld || double.IsNaN(values[t, c]))
                {
                    state.Follow(t, comparison.Expected(t, c));
                }
                else
                {
                    state.Learn(t, values[t, c]);
                }
            }
        }

        _baseline.Whole[0]++;
    }

    private void Listen(int slice, SliceFindings? found)
    {
        double longest = States.Max(state => state.LongestSilence), lasting = (found?.Lasting ?? 0) * (double)_period;
        foreach (var (c, state) in States.Index())
        {
            var observed = _series.Cells(slice, c).Take(_series.Passed(slice)).Select(_series.IsObserved);
            Silence.Advance(state, observed, found is null ? double.PositiveInfinity : Math.Max(2 * longest, _period));
            if (found is not null && Silence.IsUnusual(state, _period, _series.GoesOnAfter(slice, c), longest))
            {
                if (state.SilentFor < lasting)
                {
                    found.Ring(AlarmKind.Silent, _series.IndexAt(slice, c), 1);
                }
                else if (!_series.GoesOnAfter(slice, c) || state.SilentFor < lasting + _period)
                {
                    found.Accept(AlarmKind.Silent, _series.IndexAt(slice, c));
                }
            }
            else
            {
                state.SilentSlices += state.Slices > 0 && state.SilentFor >= _period ? 1 : 0;
            }
        }
    }

    /// <summary>Returns the channels that are not to be learnt from, and takes them out of the comparison.</summary>
    private HashSet<int> Judge(
        int slice, MatrixView values, double[] flat, SliceComparison comparison, SliceFindings found,
        (LimitRule Whole, LimitRule Channel) rules)
    {
        int[] all = [.. Enumerable.Range(0, States.Length)];
        int[] scored = Array.FindAll(all, c => comparison.Has(c) && States[c].Record.IsReady);
        int[] constant = Array.FindAll(all, c => States[c].IsConstant);
        if (_baseline.Record.IsReady
            && new SliceComparison(_baseline, _groups, _series.Values(slice, true)) is { HasAny: true } raw)
        {
            double usual = _baseline.Record.Usual;
            (found.Novelty, found.Limit) = (Math.Sqrt(raw.WholeMisfit / usual), Math.Sqrt(raw.WholeLimit(rules.Whole) / usual));
        }

        foreach (int c in scored.Concat(constant))
        {
            found.Scored(_series.Cells(slice, c));
        }

        var rest = new SliceComparison(_baseline, _groups, values);
        var causes = rest.TakeOutMisfits(rules.Channel);
        bool areMost = causes.Count > 1 && 2 * causes.Count > scored.Length;
        bool isWhole = areMost || (_baseline.Record.IsReady && rest.HasAny && rest.WholeMisfit > rest.WholeLimit(rules.Whole));
        var kinds = all.Select(c => (Channel: c, Kind: KindOf(c))).Where(one => one.Kind is not null)
            .ToDictionary(one => one.Channel, one => one.Kind!.Value);
        HashSet<int> ringing = [.. kinds.Keys, .. all.Where(c => isWhole && comparison.Has(c))];
        HashSet<int> held = [.. all.Where(c => Holds(slice, c, ringing.Contains(c), flat[c], found))];
        foreach (int c in ringing)
        {
            comparison.TakeOut(c);
        }

        foreach (var (c, kind) in kinds.Where(one => held.Contains(one.Key)))
        {
            found.Ring(kind, _series.IndexAt(slice, c), kind == AlarmKind.Misfit ? causes[c] / causes.Values.Sum() : 1);
        }

        found.IsUnusualThroughout = isWhole && held.Any(c => !constant.Contains(c));
        return held;

        // Screening allows a long rest, which may be a holiday. One that is twice the longest is still worth an alarm.
        AlarmKind? KindOf(int c) => constant.Contains(c)
            ? (Enumerable.Range(0, _period).Any(t => Math.Abs(States[c].Anomaly(t, values[t, c])) > 0)
                ? AlarmKind.NoLongerConstant : null)
            : States[c].Record.IsReady && flat[c] > Math.Max(2 * States[c].LongestFlat, Stretches.Fewest) ? AlarmKind.Frozen
            : causes.ContainsKey(c) && !areMost ? AlarmKind.Misfit
            : null;
    }

    /// <summary>Counts how long a channel has rung, and says whether its readings are still to be held back.</summary>
    private bool Holds(int slice, int channel, bool rings, double flat, SliceFindings found)
    {
        var state = States[channel];
        int away = _series.Cells(slice, channel).Count(_series.IsSpike);
        if (!rings)
        {
            state.WasRelevelled = Math.Max(state.WasRelevelled - Forgiven, 0);
            state.Rung = 2 * away > _period ? Math.Min(state.Rung + 1, found.Lasting - 1)
                : state.IsConstant ? state.Rung
                : Math.Max(state.Rung - Forgiven, 0);
            return false;
        }

        if (++state.Rung < found.Lasting)
        {
            return true;
        }

        found.Accept(AlarmKind.Misfit, _series.IndexAt(slice, channel));
        state.LongestFlat = Math.Max(state.LongestFlat, flat);
        if (state.AcceptAsNormal() && 2 * States.Count(other => other.Record.IsReady) < States.Length)
        {
            _baseline.Record.Clear();
        }

        return false;
    }
}
