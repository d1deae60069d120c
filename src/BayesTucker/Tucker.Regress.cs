using BayesTucker.Datasets;
using BayesTucker.Regression;
using BayesTucker.Tensors;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Learns to predict quantities or classes from the samples in which they are known, and predicts the other samples. The size
    /// of the regression, its intervals and its probabilities come from cross-validation.
    /// </summary>
    /// <param name="data">
    /// Two or more modes with the samples first, such as sample × emission × excitation. NaN marks a gap.
    /// </param>
    /// <param name="known">What is known about the samples. Those of which nothing is known do not change the regression.</param>
    /// <param name="options">The choices of the regression. The defaults need no tuning.</param>
    /// <param name="progress">Told after each sweep of each Tucker fit.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, something is known in fewer than five samples, or the standards are noise alone.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">A Tucker fit needs more memory than it may use.</exception>
    /// <example><code>
    /// var samples = DenseTensor.FromFunction([12, 20, 8], i => (i[0] * Math.Sin(i[1] + i[2])) + Math.Cos(i[1] - i[2]));
    /// var doses = Enumerable.Range(0, 12).Select(i => i == 4 ? double.NaN : 5.0 * i);
    /// RegressionModel regression = Tucker.Regress(samples, new KnownValues().WithQuantity("dose", doses));
    /// QuantityPrediction dose = regression.Result.Samples[4].Quantities["dose"];
    /// Console.WriteLine($"{dose.Value:F1} ({dose.Low:F1} to {dose.High:F1})");
    /// </code></example>
    public static RegressionModel Regress(
        TensorSource data,
        KnownValues known,
        RegressionOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(known);
        options ??= new RegressionOptions();
        options.Check();
        RegressionCheck.CheckLengths(known, data.Shape[0]);
        var samples = data.ToDense();
        InputCheck.RefuseInfinity(samples.Values, position => Shapes.IndexAt(position, samples.View.Shape));
        var meter = ProgressMeter.For(progress, isAutomatic: true);
        return new RegressionRun(standards => Complete(standards, options.Fit, meter, cancellation), options, cancellation)
            .Run(samples, known);
    }
}
