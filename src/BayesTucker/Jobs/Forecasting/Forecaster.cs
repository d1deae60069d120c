using BayesTucker.Analysis;
using BayesTucker.Baselines;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Plans;
using BayesTucker.Series;
using BayesTucker.Tensors;

namespace BayesTucker.Forecasting;

/// <summary>
/// A forecast is a gap at the end of a series. The series model, the last value and the last period each fill it, and they are
/// weighed and calibrated by forecasting earlier stretches from what came before them.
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

    public Forecast Run(TuckerOptions options)
    {
        if (options.NamedMode() is { } named && !_layout.IsChannel(named))
        {
            throw new ArgumentException($"--bounds and --angle name channels, but mode {named} is time here.");
        }

        var hidden = new HoldOut(_data, index => Stretch(index[_mode]) is >= 0 and int k ? -1 - k : null);
        if (hidden.Count == 0 || hidden.Count == _data.Gather().Count)
        {
            throw new ArgumentException("The last slices have too few observed entries to test a forecast on.");
        }

        var data = new TrainingData(_data, options, _workspace, double.PositiveInfinity)
        {
            Modes = Arrangement.OfSeries(_data, _layout),
        };
        var limits = ValueLimits.Learn(data, isExtrapolated: true);
        FittedModel[] models =
        [
            LearnSeries(data, hidden),
            .. Periods().Select(period => InterpolationFamily.Through(_readings, new Interpolation(_layout, period))),
        ];
        var plan = new RollingOriginPlan(data, _steps, _origins);
        var found = ModelSelection.Run(plan, [_ => models], _workspace)!;
        var mixing = new HorizonMixing(found.Mixing, _layout, _layout.Period(_data.Shape))
        {
            Caution = found.Mixing.Caution,
            Outcomes = found.Mixing.Outcomes,
        };
        var predictor = new Mixture(Array.ConvertAll(found.Members, member => member.Predictor), mixing)
        {
            Threads = _workspace.Workers.Count,
            Limits = limits with { Counters = limits.Counters?.Ahead(found.Members[0].Predictor.Shape) },
        };
        var rough = Warning.Applying((plan.Stretches < FewStretches, new(
            WarningCodes.FewStretches,
            $"The data holds only {plan.Stretches} earlier stretches of this length to test on, so the error bars are rough.")));
        var angles = AngleSearch.Warnings(_data, options, data.ChannelMode);
        return new Forecast(predictor, _mode, found.Tests[0], [.. angles, .. rough]);
    }

    /// <summary>
    /// The steps back to values that may repeat. Folded cycles are mostly days, and two weeks of them are enough to test the
    /// week, though too few to discover it.
    /// </summary>
    private IEnumerable<int> Periods() => SeriesModel.PeriodsOf(_readings, _layout).Prepend(1)
        .Union(_layout.CycleMode is not null && _data.Shape[_mode] >= 2 * Week ? [Week * _layout.Period(_data.Shape)] : []);

    private int Stretch(int slice) => Array.FindIndex(_origins, origin => slice >= origin && slice < origin + _steps);

    /// <summary>The settings that fill the hidden stretches best, for all of the readings.</summary>
    private NeighbourMember LearnSeries(TrainingData data, HoldOut hidden)
    {
        var plan = new GapPlan(data, hidden);
        var tried = ModelSelection.Compare(plan, [soFar => SeriesFamily.Instance.Propose(plan.Training!, soFar)], _workspace);
        return ((NeighbourMember)tried.Models.Single()).On(_readings);
    }

    private sealed record HorizonMixing(DepthMixing ByDepth, SeriesLayout Layout, int Period) : Mixing
    {
        public override double At(int[] index, Span<double> weights) =>
            ByDepth.At([RollingOriginPlan.Horizon(Layout, Period, index)], index, weights);

        public override void Write(NamedArrays arrays) => ByDepth.Write(arrays);
    }
}
