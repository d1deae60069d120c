using BayesTucker.Analysis;
using BayesTucker.Baselines;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Observations;
using BayesTucker.Predictors;
using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>How well a fit filled observed entries that were hidden from it. Each error includes their noise.</summary>
public sealed class Evaluation
{
    private const double Level = Calibration.Level, NormalQuantile = Calibration.NormalQuantile;

    /// <summary>A coverage is too low if it misses by three standard errors, and by more than anyone would mind.</summary>
    private const double StandardErrors = 3, Tolerable = 0.02;

    private const string TryAuto = "Try --auto (TuckerOptions.Auto).";

    private readonly ErrorsByChannel _errors;
    private readonly Lazy<int?> _channelMode;

    internal Evaluation(HoldOut hidden, ITensorEstimate estimate)
    {
        using var workspace = new Kernels.Workspace(estimate.Predictor.Threads);
        var (means, stds) = estimate.Predictor.Moments(new Cells(hidden.Entries), Uncertainty.Observation, workspace);
        int[] filled = [.. Enumerable.Range(0, hidden.Count).Where(e => !double.IsNaN(means[e]))];
        var entries = filled is [] ? throw new ArgumentException(
            "Every hidden entry lies in a gap that --max-gap (TuckerOptions.MaxGap) leaves unfilled. Raise it, or hide others.")
            : hidden.Entries.Select(filled);
        double[] ErrorsOf(Func<int, double> fill) =>
            [.. filled.Select((e, k) => estimate.Predictor.Error(entries.IndexOf(k), fill(e), hidden.Values[e]))];
        double[] errors = ErrorsOf(e => means[e]);
        var (level, observed) = MeanOf(hidden.Rest);
        (Estimate, HiddenCount, Rmse, Mae) = (estimate, entries.Count, RootMeanSquare(errors), errors.Average(Math.Abs));
        RelativeError = Rmse / RootMeanSquare(entries.Storage);
        MeanRmse = RootMeanSquare(ErrorsOf(_ => level));
        var rest = GapMask.IsAffordable(entries.Sizes, observed) ? hidden.Rest.Gather().ToDense() : null;
        _errors = new(
            entries, errors, [.. errors.Zip(filled, (error, e) => Math.Abs(error) <= NormalQuantile * stds[e])],
            Interpolated(hidden, rest, workspace) is { } line ? ErrorsOf(e => line[e]) : null);
        InterpolationRmse = _errors.OfInterpolation is { } ofLine ? RootMeanSquare(ofLine) : null;
        Coverage = _errors.AreCovered.Average(isCovered => isCovered ? 1 : 0);
        _channelMode = new(() => ChannelMode(estimate, rest));
    }

    /// <summary>The fit of the entries that were not hidden.</summary>
    public ITensorEstimate Estimate { get; }

    /// <summary>The number of entries that were hidden, without those in gaps that are too long to fill.</summary>
    public int HiddenCount { get; }

    /// <summary>The root mean square error, in the data's unit.</summary>
    public double Rmse { get; }

    /// <summary>The mean absolute error, in the data's unit.</summary>
    public double Mae { get; }

    /// <summary>The root mean square error over that of the hidden values themselves.</summary>
    public double RelativeError { get; }

    /// <summary>The root mean square error of filling with the mean of the other entries.</summary>
    public double MeanRmse { get; }

    /// <summary>
    /// The root mean square error of a straight line across each gap. It is null if no mode shows order, or if the tensor has
    /// more than 33 million cells.
    /// </summary>
    public double? InterpolationRmse { get; }

    /// <summary>The share of the hidden entries that lie in their 95% intervals.</summary>
    public double Coverage { get; }

    /// <summary>
    /// The errors of each channel that had hidden entries, in its own unit. It is empty if no mode looks like one of channels.
    /// </summary>
    public IReadOnlyList<ChannelError> Channels => _channelMode.Value is { } mode ? ByChannel(mode) : [];

    /// <summary>What the figures show to be wrong, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails => Warning.Applying(
        (Coverage < Level - Math.Max(Tolerable, StandardErrors * Math.Sqrt(Level * (1 - Level) / HiddenCount)),
            new(WarningCodes.NarrowIntervals, "The error bars are too narrow for this data.", TryAuto)),
        (Rmse > MeanRmse, new(WarningCodes.NoBetterThanMean, "The model does no better than filling with the mean.")),
        (Rmse > InterpolationRmse && Estimate is TuckerModel,
            new(WarningCodes.InterpolationBetter, "A straight line across the gaps does better than this model.", TryAuto)));

    /// <summary>The errors in each slice of a mode that had hidden entries.</summary>
    /// <param name="mode">The mode, counted from 0.</param>
    public IReadOnlyList<ChannelError> ByChannel(int mode)
    {
        Shapes.CheckMode(mode, Estimate.Shape.Count);
        return Array.AsReadOnly(_errors.Along(mode));
    }

    /// <summary>The error, that of the mean and the coverage, on one line.</summary>
    public override string ToString() => FormattableString.Invariant(
        $"RMS error {Rmse:G4} on {HiddenCount:N0} hidden entries (the mean gives {MeanRmse:G4}), coverage {100 * Coverage:F1}%");

    private static double RootMeanSquare(double[] values) => EntryStore.RootMeanSquare(values, values.Length, Team.Alone);

    private static int? ChannelMode(ITensorEstimate estimate, DenseTensor? rest)
    {
        var options = (estimate as TuckerBlend)?.Parts.Given ?? (estimate as TuckerModel)?.Options;
        return options?.NamedMode() ?? options?.Standardize
            ?? (rest is null ? null : Arrangement.Of(Dataset.Of(rest), rest, null).Channels?.Mode);
    }

    private static double[]? Interpolated(HoldOut hidden, DenseTensor? rest, Kernels.Workspace workspace) =>
        rest is not null && SeriesLayout.Detect(rest) is [var layout, ..]
            ? InterpolationFamily.Through(rest, new Interpolation(layout)).Predictor
                .Moments(new Cells(hidden.Entries), Uncertainty.Observation, workspace).Mean
            : null;

    private static (double Mean, double Count) MeanOf(Datasets.Dataset data)
    {
        double count = 0, mean = 0;
        data.ForEach((_, value) => mean += (value - mean) / ++count);
        double total = data.Team.Sum(count);
        return (data.Team.Sum(count / total * mean), total);
    }
}
