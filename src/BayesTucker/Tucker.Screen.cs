using BayesTucker.Constraints;
using BayesTucker.Monitoring;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Finds spikes, frozen sensors, error codes and readings outside their bounds, without a fit. An automatic fit does this by
    /// itself, and <see cref="TuckerOptions.Clean"/> has fills replace them.
    /// </summary>
    /// <param name="data">The data, which is left unchanged.</param>
    /// <param name="options">Its <see cref="TuckerOptions.Time"/>, bounds and angles are used.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// An entry is infinite, most readings are outside their bounds, or the data has over 33 million cells.
    /// </exception>
    /// <example><code>
    /// TensorData table = TensorFile.Read("readings.csv");
    /// foreach (BadReading bad in Tucker.Screen(table).BadReadings)
    /// {
    ///     Console.WriteLine($"{string.Join(", ", bad.Index)}: {bad.Value} ({bad.Flag})");
    /// }
    /// </code></example>
    public static Screening Screen(TensorSource data, TuckerOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var (held, asked) = (data.Data with { Cancellation = cancellation }, (options ?? new()) with { Clean = true });
        asked.CheckLimits(held.Shape);
        return held.Team.Together(() => ScreenedFit.Screen(held, asked)!.Screening);
    }
}
