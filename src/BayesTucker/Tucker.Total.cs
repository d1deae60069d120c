using BayesTucker.Totalling;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Adds up readings and fills, such as a month's rain, with intervals. To calibrate those, it refits the models once without
    /// some readings and compares the sums, and with its draws that can take longer than the fit.
    /// </summary>
    /// <param name="estimate">A fit of the data.</param>
    /// <param name="data">The data, with NaN in each gap.</param>
    /// <param name="grouping">Which entries make each total. <c>TotalLayout</c> in BayesTucker.IO makes one from dates.</param>
    /// <param name="options">Sums or means, the seed and the threads.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">A shape does not fit, or an entry is infinite.</exception>
    /// <example>
    /// <code>
    /// var totals = Tucker.Total(Tucker.CompleteAuto(rain), rain, Grouping.Over(rain.Shape, 0));
    /// var (low, high) = totals.Distribution.Interval();
    /// </code>
    /// </example>
    public static Totals Total(
        ITensorEstimate estimate, DenseTensor data, Grouping grouping, TotalOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(grouping);
        ArgumentOutOfRangeException.ThrowIfLessThan(options?.Threads ?? 1, 1, nameof(options.Threads));
        if (estimate is TuckerBlend { Parts.Directions: not null })
        {
            throw new ArgumentException("Directions cannot be added up. Fit the data without the channels of --angle.");
        }

        if (estimate.Predictor.Limits.Unfilled?.Answered.IsObserved.Contains(false) == true)
        {
            throw new ArgumentException("A total needs every gap filled, and --max-gap left some empty. Fit without it.");
        }

        return new Totaller(estimate, data, grouping, options ?? new()).Run(cancellation);
    }
}
