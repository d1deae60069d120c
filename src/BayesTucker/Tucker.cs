using System.Diagnostics.CodeAnalysis;

namespace BayesTucker;

/// <summary>Bayesian sparse Tucker decomposition and completion. The rank and the noise level are found from the data.</summary>
public static partial class Tucker
{
    private const string ExactTypeWins =
        "The overloads have the same optional parameters, and a tensor still chooses the one of its own type.";

    /// <summary>Splits a tensor into a low-rank signal and noise: the paper's BTD. Any NaN is treated as a gap.</summary>
    /// <param name="data">The tensor, which is left unchanged.</param>
    /// <param name="options">The choices of the fit. The defaults need no tuning.</param>
    /// <param name="progress">Told after each sweep.</param>
    /// <param name="cancellation">Ends the fit early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid. The message names the place.</exception>
    /// <exception cref="InsufficientMemoryException">
    /// The fit needs more memory than it may use. The message gives the estimate.
    /// </exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("clean.npy").ToDense();
    /// TuckerModel model = Tucker.Decompose(data);
    /// Console.WriteLine($"The rank is {model.Rank}, and the noise {model.NoiseStd:G3}.");
    /// </code></example>
    public static TuckerModel Decompose(
        DenseTensor data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitModel(data, options, progress, cancellation);

    /// <summary>Decomposes a tensor that is zero wherever no entry is listed.</summary>
    /// <inheritdoc cref="Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public static TuckerModel Decompose(
        SparseTensor data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitModel(TensorSource.FromSparseTensor(data).WithAbsentAsZero(), options, progress, cancellation);

    /// <summary>Fits the entries that are not NaN, so that the model can fill in the rest: the paper's BTC.</summary>
    /// <inheritdoc cref="Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
    /// TuckerModel model = Tucker.Complete(data);
    /// DenseTensor filled = model.Fill(data), std = model.PredictStd();
    /// </code></example>
    public static TuckerModel Complete(
        DenseTensor data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Decompose(data, options, progress, cancellation);

    /// <summary>
    /// Fits the listed entries, and treats all others as unknown. Time and memory follow the list, not the shape.
    /// </summary>
    /// <inheritdoc cref="Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public static TuckerModel Complete(
        SparseTensor data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitModel(data, options, progress, cancellation);

    /// <summary>Decomposes data that is held in any way, such as labelled data. What a list leaves out is zero.</summary>
    /// <inheritdoc cref="Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ExactTypeWins)]
    public static TuckerModel Decompose(
        TensorSource data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitModel((data ?? throw new ArgumentNullException(nameof(data))).WithAbsentAsZero(), options, progress, cancellation);

    /// <summary>Fits data that is held in any way, such as labelled data. What a list leaves out is unknown.</summary>
    /// <inheritdoc cref="Decompose(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ExactTypeWins)]
    public static TuckerModel Complete(
        TensorSource data,
        TuckerOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitModel(data, options, progress, cancellation);
}
