using BayesTucker.Predictors;

namespace BayesTucker;

/// <summary>
/// What a fit knows about a tensor, whether it is one model, a blend or a fit in blocks. It is immutable and safe to share
/// between threads. <c>SaveAs</c> in BayesTucker.IO saves any of them.
/// </summary>
public interface ITensorEstimate
{
    /// <summary>The size of each mode.</summary>
    IReadOnlyList<int> Shape { get; }

    /// <summary>Reasons to doubt the result, each with its remedy, in sentences fit to show to a user.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>The <see cref="Warnings"/>, each as a code for programs, a message and a remedy.</summary>
    IReadOnlyList<FitWarning> WarningDetails { get; }

    /// <summary>The bad readings that were kept out of the fit, and what was looked for.</summary>
    Screening Screening { get; }

    internal Predictor Predictor { get; }

    /// <summary>The predictive mean of every entry's signal: the data, completed and denoised.</summary>
    DenseTensor Reconstruct();

    /// <summary>The predictive standard deviation of every entry. <see cref="Reconstruct"/> gives the means.</summary>
    /// <param name="uncertainty">Whether the noise is included.</param>
    DenseTensor PredictStd(Uncertainty uncertainty = Uncertainty.Observation);

    /// <summary>The predictive mean and standard deviation of a new measurement of one entry.</summary>
    /// <param name="index">One number per mode, counted from 0.</param>
    Prediction Predict(params int[] index);

    /// <summary>The predictive mean and standard deviation of each entry in a list.</summary>
    /// <param name="indices">The entries, each with one number per mode.</param>
    /// <param name="uncertainty">Whether the noise is included.</param>
    Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty = Uncertainty.Observation);

    /// <summary>
    /// A copy of the data in which each NaN, and each entry that had the weight zero, is replaced by the predictive mean.
    /// With <see cref="TuckerOptions.Clean"/>, so is each bad reading.
    /// </summary>
    /// <param name="data">A tensor of the fitted shape.</param>
    DenseTensor Fill(DenseTensor data);

    /// <summary>A dense tensor with the given entries, and the predictive mean everywhere else.</summary>
    /// <param name="data">Entries of a tensor of the fitted shape.</param>
    DenseTensor Fill(SparseTensor data);

    /// <summary>
    /// Random tensors from the posterior, made one at a time. Unlike error bars, they show how entries vary together.
    /// </summary>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    IEnumerable<DenseTensor> Draw(int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation);

    /// <summary>Joint draws of some entries: an array for each draw, with a value for each entry.</summary>
    /// <param name="indices">The entries, each with one number per mode.</param>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    double[][] DrawAt(IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Draw(indices, count, seed, uncertainty);

    /// <summary>Multiple imputation: copies of the data in which each gap is replaced by a draw.</summary>
    /// <param name="data">A tensor of the fitted shape.</param>
    /// <param name="count">The number of copies.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    IEnumerable<DenseTensor> Impute(
        DenseTensor data, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation) =>
        Predictor.Impute(data, count, seed, uncertainty);
}
