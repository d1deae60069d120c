using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Predictors;

namespace BayesTucker.Forecasting;

/// <summary>A forecast of data that may have angles, which takes one for each of their coordinates.</summary>
internal static class AngleForecast
{
    /// <summary>Checks the limits, and makes as many forecasts as the data needs.</summary>
    /// <param name="data">The series so far.</param>
    /// <param name="options">The caller's options.</param>
    /// <param name="forecast">Forecasts ordinary numbers within some limits, along a mode if that is known.</param>
    public static Forecast Of(Dataset data, ForecastOptions options, Func<Dataset, TuckerOptions, int?, Forecast> forecast)
    {
        var limits = new TuckerOptions { Auto = true, Bounds = options.Bounds, Angles = options.Angles };
        limits.CheckLimits(data.Shape);
        if (Angles.Of(data, limits) is not { } angles)
        {
            return forecast(data, limits, options.Mode);
        }

        var cosines = forecast(data.Map(angles.Cosine), limits, options.Mode);
        var sines = forecast(data.Map(angles.Sine), limits, cosines.Mode);
        var predictor = new AnglePredictor(cosines.Predictor, sines.Predictor, angles) { Threads = cosines.Predictor.Threads };
        var test = cosines.Test with { Channels = Array.AsReadOnly(angles.Errors(cosines.Test.Channels, sines.Test.Channels)) };
        return new Forecast(predictor, cosines.Mode, test, cosines.WarningDetails);
    }
}
