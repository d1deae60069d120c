using BayesTucker.Forecasting;
using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>The next slices of a series, with error bars. It is immutable and safe to share between threads.</summary>
public sealed class Forecast
{
    internal Forecast(Predictor predictor, ForecastWindow window, BlendTest test, IReadOnlyList<FitWarning> warnings)
    {
        (Predictor, Mode, Test, WarningDetails) = (predictor, window.Layout.GrowingMode, test, warnings);
        (First, Drivers) = (window.First, Array.AsReadOnly(window.Drivers));
        (Mean, Std) = (predictor.Reconstruct(), predictor.PredictStd(Uncertainty.Observation));
    }

    /// <summary>The mode that goes on in time.</summary>
    public int Mode { get; }

    /// <summary>The first slice's index in <see cref="Mode"/>. Without drivers, that is the data's size there.</summary>
    public int First { get; }

    /// <summary>The channels that were known in advance. Their values come back unchanged, with a deviation of zero.</summary>
    public IReadOnlyList<ChannelIndex> Drivers { get; }

    /// <summary>The expected values, in the data's shape but with only the new slices of <see cref="Mode"/>.</summary>
    public DenseTensor Mean { get; }

    /// <summary>The standard deviation of each. A 95% interval is 1.96 of them either way.</summary>
    public DenseTensor Std { get; }

    /// <summary>The quantiles of each, and its chance of passing a threshold, as the earlier forecasts showed them.</summary>
    public PredictiveDistribution<DenseTensor> Distribution => field ??= Predictor.Distribution(Uncertainty.Observation);

    /// <summary>How each model did when it forecast earlier stretches of the data, and the weight that this earned it.</summary>
    public BlendTest Test { get; }

    /// <summary>The bad readings in the past, which the forecast took as gaps.</summary>
    public Screening Screening { get; internal init; } = Screening.NotAsked;

    /// <summary>Reasons to doubt the result, in sentences fit to show to a user.</summary>
    public IReadOnlyList<string> Warnings => WarningDetails.Sentences();

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    public IReadOnlyList<FitWarning> WarningDetails { get; }

    internal Predictor Predictor { get; }

    /// <summary>Random futures, which show how the values vary together.</summary>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    public IEnumerable<DenseTensor> Draw(int count, int seed = 0) => Predictor.Draw(count, seed, Uncertainty.Observation);

    /// <summary>The shape and the error on earlier stretches, on one line.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Mean} ahead along mode {Mode}, RMS error {Test.Error:G4} so far");
}
