using System.Diagnostics.CodeAnalysis;
using BayesTucker.Kernels;
using BayesTucker.Unmixing;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>Finds how many substances a set of mixtures holds, their spectra and their amounts, with error bars.</summary>
    /// <param name="data">
    /// Three or more modes with the samples first, such as sample × emission × excitation. NaN marks a gap.
    /// </param>
    /// <param name="options">The choices of the unmixing. The defaults need no tuning.</param>
    /// <param name="progress">Told after each sweep of the Tucker fit that denoises the data.</param>
    /// <param name="cancellation">Ends the work early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">
    /// An option is not valid, or the data is a matrix, a single sample, noise alone or mostly negative.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The Tucker fit needs more memory than it may use.</exception>
    /// <example><code>
    /// var random = new Random(1);
    /// double Peak(int at, int centre) => Math.Exp(-Math.Pow(at - centre, 2) / 8);
    /// var mixtures = DenseTensor.FromFunction([8, 15, 12], i =>
    ///     (i[0] * Peak(i[1], 4) * Peak(i[2], 3)) + ((i[0] % 3) * Peak(i[1], 9) * Peak(i[2], 8)) + (random.NextDouble() / 100));
    /// Console.WriteLine(Tucker.Unmix(mixtures));
    /// </code></example>
    public static PureComponents Unmix(
        DenseTensor data,
        UnmixOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new UnmixOptions();
        options.Check([.. data.Shape]);
        double[]? blank = Blanks.Average(options.Blank, [.. data.Shape.Skip(1)]);
        var samples = Blanks.Subtract(data, blank);
        var model = Complete(samples, options.Denoising(), progress, cancellation);
        using var workspace = new Workspace(options.Fit.Threads, options.Fit.Backend) { Cancellation = cancellation };
        return new UnmixRun(workspace, samples, blank, model, options).Run();
    }

    /// <summary>Unmixes data that is held in any way, such as labelled data. It is gathered into one array.</summary>
    /// <inheritdoc cref="Unmix(DenseTensor, UnmixOptions?, IProgress{FitProgress}?, CancellationToken)"/>
    [SuppressMessage("ApiDesign", "RS0026", Justification = ExactTypeWins)]
    public static PureComponents Unmix(
        TensorSource data,
        UnmixOptions? options = null,
        IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default) =>
        Unmix((data ?? throw new ArgumentNullException(nameof(data))).ToDense(), options, progress, cancellation);
}
