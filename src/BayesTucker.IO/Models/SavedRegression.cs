namespace BayesTucker.IO;

/// <summary>A regression with the labels of its data, as <see cref="RegressionFile"/> keeps them in a file.</summary>
/// <param name="Regression">What predicts new samples.</param>
/// <param name="Description">The labels of the data that it was made from, on a tensor that need have no entries.</param>
public sealed record SavedRegression(RegressionModel Regression, TensorData Description)
{
    /// <summary>Predicts new samples, once it is certain that they were measured on the standards' grid.</summary>
    /// <param name="samples">One sample, or a stack of them along the first mode.</param>
    /// <param name="known">What is known about them, which tests the predictions and does not change them.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">A label or a size differs. The message names it.</exception>
    public RegressionResult Predict(TensorData samples, KnownValues? known = null, CancellationToken cancellation = default) =>
        Regression.Predict(samples.OnGridOf(Description), known, cancellation);
}
