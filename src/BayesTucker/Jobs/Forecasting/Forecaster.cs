using BayesTucker.Analysis;
using BayesTucker.Baselines;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Mixings;
using BayesTucker.Neighbours;
using BayesTucker.Preparing;
using BayesTucker.Series;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>
/// A forecast is a gap at the end of a series. The series model, the last value and the last period each fill it, and they are
/// weighed and calibrated by forecasting earlier stretches from what came before them. A cell's depth is its horizon.
/// </summary>
internal sealed class Forecaster
{
    /// <summary>
    /// Each stretch costs a pass over the data for each model. With fewer than the first, its level of error is a guess.
    /// </summary>
    private const int FewStretches = 4, MostStretches = 24;

    private const int Week = 7;

    private readonly Dataset _data;
    private readonly DenseTensor _readings;
    private readonly SeriesLayout _layout;
    private readonly Workspace _workspace;
    private readonly int _mode, _steps;

    /// <summary>The first slice of each stretch.</summary>
    private readonly int[] _origins;

    public Forecaster(Dataset data, int steps, int? mode, Workspace workspace)
    {
        var observed = data.Gather();
        Shapes.CheckMode(mode ?? 0, data.Shape.Length);
        InputCheck.RefuseInfinity(observed.Values, observed.IndexOf);
        InputCheck.RefuseEmpty(observed.Count, data.Shape);
        (_data, _steps, _workspace) = (Dataset.Of(observed) with { Cancellation = data.Cancellation }, steps, workspace);
        _readings = GapMask.IsAffordable(data.Shape, observed.Count) ? observed.ToDense()
            : throw new ArgumentException("A forecast needs at most 33 million cells, of which at least one in 200 is observed.");
        _layout = SeriesLayout.Detect(_readings).FirstOrDefault(layout => layout.GrowingMode == (mode ?? layout.GrowingMode))
            ?? throw new ArgumentException(
                $"{(mode is null ? "No mode shows" : $"Mode {mode} shows no")} order: neighbouring slices are no more alike " +
                "than distant ones, so the next cannot be told from the last. Sort the data by time, or name the mode of time.");
        _mode = _layout.GrowingMode;

        // The stretches lie in the last two thirds, with as much data between them as they hide.
        int length = data.Shape[_mode],
            count = steps < 1 ? 0 : (int)Math.Min(MostStretches, ((2L * length / 3) + steps) / (2L * steps));
        int spacing = Math.Max(2 * Math.Min(steps, length), 2 * length / 3 / MostStretches);
        _origins = count > 0
            ? [.. Enumerable.Range(0, count).Select(k => length - steps - (k * spacing)).Where(origin => origin > 1)] : [];
        if (_origins is [])
        {
            throw new ArgumentException(
                $"Mode {_mode} has {length} slices, " +
                $"so a forecast can be tested on 1 to {Math.Min(2 * length / 3, length - 2)} more, and not on {steps}.");
        }
    }

    public Forecast Run()
    {
        var range = ValueRange.Of(_data);
        var hidden = new HoldOut(_data, index => Stretch(index[_mode]) is >= 0 and int k ? -1 - k : null);
        if (hidden.Count == 0 || hidden.Count == _data.Gather().Count)
        {
            throw new ArgumentException("The last slices have too few observed entries to test a forecast on.");
        }

        var training = hidden.Rest.Gather().ToDense();
        var modes = new Arrangement(_layout, null, SliceUnits.FindOtherUnits(_data, _layout.IsChannel));
        var channels = modes.Channels(_data, isField: false);
        NeighbourMember[] members =
        [
            LearnSeries(training, modes, TestSet.Of(hidden, null, range.Unit), channels, range.Least >= 0),
            .. Periods().Select(period =>
                new NeighbourMember(NeighbourFit.Learn(_readings, default, (_, _) => new Interpolation(_layout, period)))),
        ];
        members[0] = new(members[0].Fit.On(_readings));
        (TestSet Tests, int Origin)[] stretches =
            [.. _origins.Select(origin => (Tests(origin, range.Unit), origin)).Where(one => one.Item1.Count > 0)];
        var comparison = new ModelComparison(TestSet.Join([.. stretches.Select(one => one.Tests)]), channels, _workspace.Workers);
        foreach (var member in members)
        {
            comparison.Enter(member, TestErrors.Join(
                _workspace.Map(stretches.Length, (k, own) => Ahead(member, stretches[k].Origin).Test(stretches[k].Tests, own))));
        }

        var (mixing, report) = comparison.Decide(null);
        var kept =
            comparison.Kept.Select(member => new NeighbourMember(((NeighbourMember)member).Fit.Relearn(_readings, _workspace)));
        var predictor = new Mixture(
            [.. kept.Select(member => Ahead(member, _data.Shape[_mode]).Predictor)], new HorizonMixing(mixing, Horizon))
        {
            Threads = _workspace.Workers.Count,
            IsNeverNegative = range.Least >= 0,
        };
        return new Forecast(predictor, _mode, report[0], Warning.List((
            stretches.Length < FewStretches,
            $"The data holds only {stretches.Length} earlier stretches of this length to test on, " +
            "so the error bars are rough.")));
    }

    /// <summary>
    /// The steps back to values that may repeat. Folded cycles are mostly days, and two weeks of them are enough to test the
    /// week, though too few to discover it.
    /// </summary>
    private IEnumerable<int> Periods() => SeriesModel.PeriodsOf(_readings, _layout).Prepend(1)
        .Union(_layout.CycleMode is not null && _data.Shape[_mode] >= 2 * Week ? [Week * _layout.Period(_data.Shape)] : []);

    private int Stretch(int slice) => Array.FindIndex(_origins, origin => slice >= origin && slice < origin + _steps);

    /// <summary>The logarithm of the number of steps ahead that a cell of a forecast lies.</summary>
    private double Horizon(int[] index) =>
        Math.Log(1 + (index[_mode] * _layout.Period(_data.Shape)) + (_layout.CycleMode is null ? 0 : index[_layout.StepMode]));

    private int[] ShapeAhead => [.. _data.Shape.Select((size, n) => n == _mode ? _steps : size)];

    private ContinuedMember Ahead(NeighbourMember member, int origin) =>
        new(member, _mode, origin, DenseTensor.FromFunction(ShapeAhead, _ => double.NaN));

    private TestSet Tests(int origin, double unit)
    {
        var box = Box.Whole(ShapeAhead);
        box.Start[_mode] = origin;
        var all = Dataset.Of(new DenseTensor(new ArrayBoxes(_readings).Read(box), ShapeAhead));
        var entries = new HoldOut(all, HoldOut.AtRandom(TestSet.MostEntries / _origins.Length / box.Length, origin)).Entries;

        // The channels of one stretch share much of their error, but not all, so each counts as a gap of its own.
        long[] gaps =
            [.. Enumerable.Range(0, entries.Count).Select(e => -1L - _layout.Locate(ShapeAhead, entries.PositionOf(e)).Channel)];
        return new TestSet(
            entries, Elementwise.Ones(entries.Count), gaps,
            [.. Enumerable.Range(0, entries.Count).Select(e => new[] { Horizon(entries.IndexOf(e)) })], unit);
    }

    /// <summary>The settings that fill the hidden stretches best.</summary>
    private NeighbourMember LearnSeries(
        DenseTensor training, Arrangement modes, TestSet tests, SliceUnits? channels, bool isNeverNegative)
    {
        var trials = new NeighbourTrials(training, modes, tests, default, _workspace);
        if (isNeverNegative)
        {
            trials.ChooseTransform(new TestLoss(tests, channels), _data);
        }

        return trials.LearnInFull(SeriesModel.Word).Member;
    }

    private sealed record HorizonMixing(DepthMixing ByDepth, Func<int[], double> Horizon) : Mixing
    {
        public override double At(int[] index, Span<double> weights) => ByDepth.At([Horizon(index)], index, weights);

        public override void Write(NamedArrays arrays) => ByDepth.Write(arrays);
    }
}
