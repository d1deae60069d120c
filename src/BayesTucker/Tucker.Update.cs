using BayesTucker.Auto;
using BayesTucker.Forecasting;
using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Training;
using BayesTucker.Updating;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Brings a model or a blend up to date, far sooner than a new fit would. A blend keeps its members, weights and calibration,
    /// and is chosen afresh only when the new data shows that they no longer hold. The rank may change. Bad readings are kept
    /// out of it, and <see cref="ModelUpdate.Verdict"/> has the alarms.
    /// </summary>
    /// <param name="estimate">The model, which is left unchanged and may be in use.</param>
    /// <param name="data">The data so far, old and new. Any mode may have grown, and old entries may have been corrected.</param>
    /// <param name="options">Where the model's indices lie in the data, and the threads.</param>
    /// <param name="progress">Told after each sweep.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The data lacks indices that the model has, or the model is a fit in blocks.
    /// </exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
    /// TuckerModel before = Tucker.Complete(data[..^1]);
    /// Console.WriteLine(Tucker.Update(before, data));
    /// </code></example>
    public static ModelUpdate Update(
        ITensorEstimate estimate, TensorSource data, UpdateOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentNullException.ThrowIfNull(data);
        var held = data.Data with { Cancellation = cancellation };
        var meter = ProgressMeter.For(progress, isAutomatic: estimate is TuckerBlend);
        var choices = options ?? new();
        ArgumentOutOfRangeException.ThrowIfLessThan(choices.NormalAfter ?? 2, 2, nameof(options.NormalAfter));
        var moved = IndexMap.Of([.. estimate.Shape], held.Shape, choices.Places);
        var old = Parts(estimate, "A fit in blocks keeps no factors to go on from. Fit the data afresh.");
        return held.Team.Together(() =>
        {
            var watch = new UpdateWatch(old, held, moved, choices);
            var (verdict, record) = watch.Judge();
            var updater = new Updater(held, watch.Screening, moved, choices, meter);
            var update = estimate is TuckerModel model ? updater.Update(model) : updater.Update(old);
            return update with { Estimate = update.Estimate.With(record), Verdict = verdict };
        });
    }

    /// <summary>
    /// Scores and fills slices that a model or a blend has not seen, and leaves that unchanged. The error bars are calibrated on
    /// entries of the new slices. Neighbour models take the slices to follow the fitted ones.
    /// </summary>
    /// <param name="estimate">The model or the blend.</param>
    /// <param name="slices">
    /// Its shape, but of any size in <paramref name="mode"/>; a single slice may leave that mode out.
    /// </param>
    /// <param name="mode">The mode that the slices are new in, counted from 0.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The shape does not fit, an entry is infinite, or none is observed.</exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
    /// TuckerModel model = Tucker.Complete(data[..^2]);
    /// Console.WriteLine(Tucker.Project(model, data[^2..], mode: 0).Scores);
    /// </code></example>
    public static Projection Project(
        ITensorEstimate estimate, TensorSource slices, int mode, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentNullException.ThrowIfNull(slices);
        var blend = Parts(estimate, "A fit in blocks keeps no factors to project on.");
        return new NewSlices(blend, slices.Data.Gather(), mode).Checked().Project(cancellation);
    }

    private static Blend Parts(ITensorEstimate estimate, string refusalOfBlocks) => (estimate as TuckerBlend)?.Parts
        ?? Blend.Around(estimate as TuckerModel ?? throw new ArgumentException(refusalOfBlocks));

    /// <summary>Forecasts the next slices of a series, with intervals that were tested on its own past.</summary>
    /// <param name="data">The series so far, which may have gaps.</param>
    /// <param name="steps">The number of slices to add. In a day × hour × sensor tensor, each is a whole day.</param>
    /// <param name="mode">The mode that goes on in time. Without it, that is the one which shows the most order.</param>
    /// <param name="threads">The number of threads, by default one per processor.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The mode shows no order, or the series is too short for so many steps.</exception>
    /// <example><code>
    /// var random = new Random(1);
    /// var series = DenseTensor.FromFunction([200, 3], i => Math.Sin((i[0] / 4.0) + i[1]) + (random.NextDouble() / 10));
    /// Console.WriteLine(Tucker.Forecast(series, steps: 5, mode: 0));
    /// </code></example>
    public static Forecast Forecast(
        TensorSource data, int steps, int? mode = null, int? threads = null, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        return Forecast(data, new ForecastOptions { Steps = steps, Mode = mode, Threads = threads }, cancellation);
    }

    /// <inheritdoc cref="Forecast(TensorSource, ForecastOptions, CancellationToken)"/>
    public static Forecast Forecast(TensorSource data, ForecastOptions options) =>
        Forecast(data, options, CancellationToken.None);

    /// <summary>Forecasts a series whose channels may have bounds, be angles, or be known in advance.</summary>
    /// <param name="data">The series so far, which may have gaps.</param>
    /// <param name="options">How far to look, and what the channels can be.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// The mode shows no order, the series is too short for so many steps, most readings are out of bounds, or a driver has no
    /// future values.
    /// </exception>
    public static Forecast Forecast(TensorSource data, ForecastOptions options, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(options);
        ArgumentOutOfRangeException.ThrowIfLessThan(options.Threads ?? 1, 1, nameof(options));
        using var workspace = new Workspace(options.Threads) { Cancellation = cancellation, Heap = new() };
        return Forecaster.Run(data.Data with { Cancellation = cancellation }, options, workspace);
    }
}
