using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Predictors;

namespace BayesTucker.Forecasting;

/// <summary>Settles what is to be forecast, makes one blend or with angles two, and puts the known values back.</summary>
internal static class Forecaster
{
    public static Forecast Run(Dataset data, ForecastOptions options, Workspace workspace)
    {
        var limits = new TuckerOptions { Auto = true, Bounds = options.Bounds, Angles = options.Angles };
        limits.CheckLimits(data.Shape);
        var observed = data.Gather();
        InputCheck.RefuseInfinity(observed.Values, observed.IndexOf);
        InputCheck.RefuseEmpty(observed.Count, data.Shape);
        if (!GapMask.IsAffordable(data.Shape, observed.Count))
        {
            throw new ArgumentException("A forecast needs at most 33 million cells, of which at least one in 200 is observed.");
        }

        var (angles, readings) = (Angles.Of(data, limits), observed.ToDense());
        var listed = Dataset.Of(observed) with { Cancellation = data.Cancellation };
        Dataset numbers = angles is null ? listed : listed.Map(angles.Cosine);
        var layout = ForecastAxis.Find(angles is null ? readings : numbers.Gather().ToDense(), options);
        if (limits.NamedMode() is { } named && !layout.IsChannel(named))
        {
            throw new ArgumentException($"--bounds and --angle name channels, but mode {named} is time here.");
        }

        var window = new ForecastWindow(readings, layout, options);
        var screening = Screen(listed, window, limits);
        var (predictor, test, warnings) = Blend(numbers);
        if (angles is not null)
        {
            var sines = Blend(listed.Map(angles.Sine));
            predictor = new AnglePredictor(predictor, sines.Predictor, angles) { Threads = predictor.Threads };
            test = test with { Channels = Array.AsReadOnly(angles.Errors(test.Channels, sines.Test.Channels)) };
        }

        var known = new KnownPredictor(predictor, window.Cut(readings, window.First)) { Threads = predictor.Threads };
        FitWarning[] bad = screening.Bad is null ? [] : [new(
            WarningCodes.BadReadings, $"{screening.Found()} The forecast takes them as gaps.",
            "To see each one, give --clean and --flags to complete.")];
        return new Forecast(
            known, window, test, [.. bad, .. window.Warnings(), .. DriverRange.Warnings(listed, window), .. warnings])
        {
            Screening = screening,
        };

        ForecastBlend Blend(Dataset values) =>
            ForecastBlend.Learn(screening.Hide(values), window, options.Cycles ?? [], limits, workspace);
    }

    /// <summary>Values that are known in advance are no measurements, and may well be flat or jump.</summary>
    private static Screening Screen(Dataset data, ForecastWindow window, TuckerOptions limits)
    {
        var past = data.Map((index, value) => index[window.Layout.GrowingMode] < window.First ? value : double.NaN);
        var time = new TimeModes(window.Layout.StepMode, window.Layout.CycleMode);
        return ScreenedData.Of(past.Gather().ToDense(), limits with { Time = time }, data.Cancellation).Screening;
    }
}
