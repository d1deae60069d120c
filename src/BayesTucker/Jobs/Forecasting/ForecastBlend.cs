using BayesTucker.Analysis;
using BayesTucker.Baselines;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Plans;
using BayesTucker.Predictors;
using BayesTucker.Series;
using BayesTucker.Tensors;
using MathNet.Numerics.Distributions;

namespace BayesTucker.Forecasting;

/// <summary>
/// A forecast is a gap at the end of a series. The series model, exponential smoothing, the last value and the last cycle each
/// fill it, and they are weighed and calibrated by forecasting earlier stretches from what came before them.
/// </summary>
/// <param name="Predictor">Predicts the window.</param>
/// <param name="Test">How each model did.</param>
/// <param name="Warnings">Reasons to doubt the test.</param>
internal sealed record ForecastBlend(Predictor Predictor, BlendTest Test, FitWarning[] Warnings)
{
    /// <summary>With fewer stretches, the level of the error is a guess.</summary>
    private const int FewStretches = 4;

    /// <summary>The series model chooses its settings on at most this share of the slices, or on one stretch.</summary>
    private const double HiddenShare = 0.125;

    public static ForecastBlend Learn(
        Dataset numbers, ForecastWindow window, IEnumerable<int> expectedCycles, TuckerOptions options, Workspace workspace)
    {
        var (layout, listed) = (window.Layout, Dataset.Of(numbers.Gather()) with { Cancellation = numbers.Cancellation });
        var data = new TrainingData(listed, options, workspace, double.PositiveInfinity)
        {
            Modes = Arrangement.OfSeries(listed, layout),
        };
        var limits = ValueLimits.Learn(data, isExtrapolated: true);
        var (plan, cycles) = Plan(data, window, expectedCycles);
        int period = layout.Period(data.Shape);
        var smoothing = new SmoothingFamily(cycles, window.Steps * period, window.Drivers);
        Proposer[] proposers = [_ => Series(data, window, plan), soFar => smoothing.Propose(data, soFar)];
        var found = ModelSelection.Run(plan, proposers, workspace)!;
        var mixing = new HorizonMixing(found.Mixing, plan) { Caution = found.Mixing.Caution, Outcomes = found.Mixing.Outcomes };
        var predictor = new Mixture(Array.ConvertAll(found.Members, member => member.Predictor), mixing)
        {
            Threads = workspace.Workers.Count,
            Limits = limits with { Counters = limits.Counters?.Ahead(found.Members[0].Predictor.Shape, window.First * period) },
        };
        var angles = AngleSearch.Warnings(listed, options, data.ChannelMode);
        return new(predictor, found.Tests[0], [.. angles, .. TestWarnings(plan, window)]);
    }

    private static IReadOnlyList<FitWarning> TestWarnings(RollingOriginPlan plan, ForecastWindow window)
    {
        var (stretches, readings) = (plan.Origins.Length, plan.First!.Tests.Count);
        var untested = window.ChannelMode is { } mode ? plan.Untested(mode) : [];
        return Warning.Applying(
            (stretches < FewStretches || readings < TestSet.LeastEntries, new(
                WarningCodes.FewStretches,
                $"The data holds only {stretches} earlier {(stretches == 1 ? "stretch" : "stretches")} of this length to test " +
                $"on, with {readings} {(readings == 1 ? "reading" : "readings")} in all, so the error bars are rough.")),
            (untested is not [], new(
                WarningCodes.UntestedChannels,
                $"No earlier forecast could be tested on {ForecastWindow.Named(untested)}, whose readings began too late or " +
                "ended too early. The error bars there are a guess.")));
    }

    /// <summary>The stretches lie in the last half of the readings, or two thirds, and after the first cycle.</summary>
    private static (RollingOriginPlan Plan, int[] Cycles) Plan(TrainingData data, ForecastWindow window, IEnumerable<int> given)
    {
        var (layout, end, steps) = (window.Layout, window.First, window.Steps);
        int start = Math.Min(data.Observed.IndexStorage[layout.GrowingMode].Min(), end), period = layout.Period(data.Shape);
        int earliest = start + Math.Max((end - start + 2) / 3, 2);
        if (steps < 1 || steps > end - earliest)
        {
            throw new ArgumentException(
                $"The series has {end - start} slices to learn from, so a forecast can be tested on " +
                (end > earliest ? $"1 to {end - earliest} more, and not on {steps}." : "none. It takes at least 3."));
        }

        int[] cycles = ForecastAxis.Cycles(window.Past(data.Readings!), layout, given, (end - steps - start) * period);
        earliest = Math.Max(earliest, start + ((cycles.LastOrDefault() + period - 1) / period));

        // A model that was learnt from little is unlike the one that will answer.
        earliest = (end - start) / 2 >= 2 * FewStretches * steps ? Math.Max(earliest, (start + end) / 2) : earliest;
        int shortest = period > 1 ? 1 : cycles.FirstOrDefault(1);
        double cells = Shapes.Cells(data.Data.Shape) / data.Shape[layout.GrowingMode];
        var plan = new RollingOriginPlan(data, window, RollingOrigins.Choose(earliest, end, steps, shortest, cells));
        return plan.First is not null ? (plan, cycles)
            : throw new ArgumentException("The last slices have too few observed entries to test a forecast on.");
    }

    /// <summary>The series model with the settings that fill some of the stretches best.</summary>
    private static IReadOnlyList<FittedModel> Series(TrainingData data, ForecastWindow window, RollingOriginPlan rolling)
    {
        var (mode, steps) = (window.Layout.GrowingMode, window.Steps);
        int stride = (int)Math.Ceiling(rolling.Origins.Length * steps / (HiddenShare * window.First));
        int[] origins = [.. rolling.Origins.Reverse().Where((_, k) => k % stride == 0)];
        var plan = new GapPlan(data, new HoldOut(data.Data, Stretch));
        Proposer propose = soFar => SeriesFamily.ForForecasts.Propose(plan.Training!, soFar);
        return ModelSelection.Compare(plan, [propose], data.Workspace).Models;

        long? Stretch(int[] index)
        {
            int slice = index[mode], k = Array.FindIndex(origins, origin => slice >= origin && slice < origin + steps);
            return k < 0 || rolling.IsKnown([.. index.Select((i, n) => n == mode ? i - origins[k] : i)]) ? null : -1 - k;
        }
    }

    private sealed record HorizonMixing(DepthMixing ByDepth, RollingOriginPlan Plan) : Mixing
    {
        /// <summary>
        /// The errors of one stretch are large or small together, so few stretches leave their size uncertain, and Student's t
        /// allows for that. A stretch counts as two errors, one early and one late, and the models' own error bars as two more.
        /// </summary>
        private readonly double _allowance =
            StudentT.InvCDF(0, 1, 2 * (Plan.Origins.Length + 1), (1 + Calibration.Level) / 2) / Calibration.NormalQuantile;

        public override double At(int[] index, Span<double> weights) =>
            _allowance * ByDepth.At(Plan.DepthsAt(index), index, weights);

        public override void Write(NamedArrays arrays) => ByDepth.Write(arrays);
    }
}
