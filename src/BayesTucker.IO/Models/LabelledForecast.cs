using BayesTucker.IO.Models;

namespace BayesTucker.IO;

/// <summary>A forecast of a file's data, with the labels of its slices.</summary>
/// <example><code>
/// var readings = DenseTensor.FromFunction([96, 2], i => Math.Sin(i[0] / 4.0) + i[1]);
/// var table = new TensorData(readings, [new("time"), new("sensor")]);
/// LabelledForecast next = LabelledForecast.Of(table, new ForecastOptions { Steps = 6 });
/// TensorFile.Write("next.csv", next.Forecast.Mean, next.Like);
/// </code></example>
public sealed class LabelledForecast
{
    private LabelledForecast(Forecast forecast, TensorData like, bool wasSorted) =>
        (Forecast, Like, WasSorted) = (forecast, like, wasSorted);

    /// <summary>The forecast, oldest slice first.</summary>
    public Forecast Forecast { get; }

    /// <summary>Its labels and its layout, for <see cref="TensorFile"/> to write it with.</summary>
    public TensorData Like { get; }

    /// <summary>True if the data was newest first, or in no order, and was sorted by time.</summary>
    public bool WasSorted { get; }

    /// <summary>
    /// Forecasts along the mode that has dates, a netCDF calendar or a name such as "time" or "year", from its newest slice. The
    /// day, the week and the year are tried as cycles where the step allows.
    /// </summary>
    /// <param name="data">The series so far, in any order of time.</param>
    /// <param name="options">How far to look. What they say of time overrides what the file says.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">As for <see cref="Tucker.Forecast(TensorSource, ForecastOptions)"/>.</exception>
    public static LabelledForecast Of(TensorData data, ForecastOptions options, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        var sorted = data;
        if ((options.Mode ?? DataTime.FindMode(data)) is { } mode)
        {
            Tensors.Shapes.CheckMode(mode, data.Sizes.Length);
            sorted = DataTime.OldestFirst(data, mode);
            options = DataTime.Along(sorted, mode, options);
        }

        var forecast = Tucker.Forecast(sorted.Source, options, cancellation);
        var like = DataTime.Describe(sorted, forecast.Mode, forecast.First, forecast.Mean.Shape[forecast.Mode]);
        return new(forecast, like, !ReferenceEquals(sorted, data));
    }
}
