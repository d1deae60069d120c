namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Completes a tensor with no option to choose. It compares Tucker models and models of each entry's neighbours on observed
    /// entries that it holds out in the pattern of the gaps, blends the best, calibrates their intervals and refits them.
    /// </summary>
    /// <param name="data">The tensor, which is left unchanged. NaN marks a gap.</param>
    /// <param name="options">
    /// Applied to every fit. Smooth modes or a noise model, if given, are kept instead of chosen. A warm start is refused.
    /// </param>
    /// <param name="progress">Told after each sweep of each fit.</param>
    /// <param name="cancellation">Ends the fit early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid. The message names the place.</exception>
    /// <exception cref="InsufficientMemoryException">The fit needs more memory than it may use.</exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("readings.npy").ToDense()[..8, ..10, ..12];
    /// TuckerBlend blend = Tucker.CompleteAuto(data);
    /// DenseTensor filled = blend.Fill(data);
    /// Console.WriteLine(string.Join(Environment.NewLine, blend.Reasons));
    /// </code></example>
    public static TuckerBlend CompleteAuto(
        DenseTensor data, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => FitBlend(data, options, progress, cancellation);

    /// <summary>Completes a tensor from the listed entries, with no option to choose. All others are unknown.</summary>
    /// <inheritdoc cref="CompleteAuto(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public static TuckerBlend CompleteAuto(
        SparseTensor data, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => FitBlend(data, options, progress, cancellation);

    /// <summary>Splits a tensor into signal and noise, with no option to choose. Any NaN is treated as a gap.</summary>
    /// <inheritdoc cref="CompleteAuto(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public static TuckerBlend DecomposeAuto(
        DenseTensor data, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) => CompleteAuto(data, options, progress, cancellation);

    /// <summary>Decomposes a tensor that is zero wherever no entry is listed, with no option to choose.</summary>
    /// <inheritdoc cref="CompleteAuto(DenseTensor, TuckerOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    public static TuckerBlend DecomposeAuto(
        SparseTensor data, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        FitBlend(TensorSource.FromSparseTensor(data).WithAbsentAsZero(), options, progress, cancellation);

    private static TuckerBlend FitBlend(
        TensorSource data, TuckerOptions? options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        options?.Blocks is null
            ? (TuckerBlend)Fit(data, (options ?? new()) with { Auto = true }, progress, cancellation)
            : throw new ArgumentException("A fit in blocks gives no single blend. Call Tucker.Fit instead.");
}
