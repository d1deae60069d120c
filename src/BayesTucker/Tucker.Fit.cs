using BayesTucker.Analysis;
using BayesTucker.Auto;
using BayesTucker.Blocks;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Fitting;
using BayesTucker.HoldOuts;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;

namespace BayesTucker;

public static partial class Tucker
{
    /// <summary>
    /// Fits data that is held in any way, with any options. The result is a <see cref="BlockResult"/> with
    /// <see cref="TuckerOptions.Blocks"/>, else a <see cref="TuckerBlend"/> with <see cref="TuckerOptions.Auto"/>, and else a
    /// <see cref="TuckerModel"/>.
    /// </summary>
    /// <param name="data">The data, which is left unchanged.</param>
    /// <param name="options">The choices of the fit. The defaults need no tuning.</param>
    /// <param name="progress">Told after each sweep or block, with a <see cref="BlockProgress"/> if it takes one.</param>
    /// <param name="cancellation">Ends the fit early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">The data or an option is not valid. The message names the place.</exception>
    /// <exception cref="InsufficientMemoryException">The fit needs more memory than it may use.</exception>
    /// <example><code>
    /// using var file = DiskTensor.Open("readings.npy");
    /// ITensorEstimate estimate = Tucker.Fit(file.Source, new TuckerOptions { MaxRank = [10] });
    /// Console.WriteLine(estimate.Predict(2, 10, 17));
    /// </code></example>
    public static ITensorEstimate Fit(
        TensorSource data, TuckerOptions? options = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        var held = data.Data with { Cancellation = cancellation };
        return held.Team.Together<ITensorEstimate>(() => (options ??= new()) switch
        {
            { Blocks: not null } => new BlockRun(held, options).FitInMemory(BlockListeners.Of(progress)),
            _ => ScreenedFit.Run(held, options, sound => options.Auto
                ? AutoFit.Fit(sound, options, ProgressMeter.For(progress, isAutomatic: true))
                : FitRun.Fit(sound, options, ProgressMeter.For(progress, isAutomatic: false))),
        });
    }

    /// <summary>
    /// Hides some observed entries in gaps like the real ones, fits the rest, and measures how well the hidden ones are filled.
    /// </summary>
    /// <param name="data">The data, which is left unchanged. Entries that a list leaves out are unknown.</param>
    /// <param name="options">The choices of the fit, whose seed also fixes the hidden entries.</param>
    /// <param name="holdOut">Which entries to hide.</param>
    /// <param name="progress">Told after each sweep or block, with a <see cref="BlockProgress"/> if it takes one.</param>
    /// <param name="cancellation">Ends the fit early, with an <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="ArgumentException">An option is not valid, or no entry or every entry would be hidden.</exception>
    /// <example><code>
    /// DenseTensor data = TensorFile.Read("readings.npy").ToDense();
    /// Console.WriteLine(Tucker.Evaluate(data, holdOut: new HoldOutOptions { Share = 0.2 }));
    /// </code></example>
    public static Evaluation Evaluate(
        TensorSource data, TuckerOptions? options = null, HoldOutOptions? holdOut = null, IProgress<FitProgress>? progress = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        (options, holdOut) = (options ?? new(), holdOut ?? new());
        if (options is not { WarmStart: null, Weights: null, SparseWeights: null }
            || data.Data is DenseData { Weights: not null })
        {
            throw new ArgumentException(
                "An evaluation takes no warm start, which may have seen the hidden entries, and no weights, which change what " +
                "an error means.");
        }

        var held =
            (data.Data is ListedData list ? list with { AbsentIsZero = false } : data.Data) with { Cancellation = cancellation };
        return held.Team.Together(() =>
        {
            // A bad reading is no truth to measure a fill against.
            options.CheckLimits(held.Shape);
            var screening = options is { Clean: true, Blocks: null } ? ScreenedFit.Screen(held, options)!.Screening : null;
            var hidden = Hide(screening?.Hide(held) ?? held, holdOut, options.Seed);
            return new Evaluation(hidden, Fit(new TensorSource(hidden.Rest), options, progress, cancellation));
        });
    }

    /// <summary>Fits one model, for the calls that return one.</summary>
    internal static TuckerModel FitModel(
        TensorSource data, TuckerOptions? options, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        options is null or { Auto: false, Blocks: null }
            ? (TuckerModel)Fit(data, options, progress, cancellation)
            : throw new ArgumentException("An automatic fit, or one in blocks, gives no single model. Call Tucker.Fit instead.");

    private static GapPattern PatternOf(SparseTensor observed)
    {
        var modes = Arrangement.Of(Dataset.Of(observed), observed.ToDense(), null);
        return new GapPattern(GapMask.Of(observed), modes.OrderedModes, modes.OtherUnitsMode);
    }

    private static HoldOut Hide(Dataset data, HoldOutOptions options, int seed)
    {
        int[] along = [.. options.Along ?? []];
        Array.ForEach(along, mode => Shapes.CheckMode(mode, data.Shape.Length));
        if (options.Share is not (> 0 and < 1))
        {
            throw new ArgumentException(
                FormattableString.Invariant($"The share to hide is {options.Share}. It must be between 0 and 1."));
        }

        double observed = 0;
        data.ForEach((_, _) => observed++);
        observed = data.Team.Sum(observed);
        bool looksAtGaps = along is [] && observed < Shapes.Cells(data.Shape) && GapMask.IsAffordable(data.Shape, observed);

        // The fit may hide entries of its own with the same seed, and would then find the ones it picks gone.
        seed ^= 1 << 30;
        var hidden = new HoldOut(data, looksAtGaps
            ? PatternOf(data.Gather()).Copy(observed, options.Share, seed)
            : HoldOut.AtRandom(options.Share, seed, along));
        InputCheck.RefuseInfinity(hidden.Values, hidden.Entries.IndexOf);
        return hidden.Count > 0 && hidden.Count < observed ? hidden : throw new ArgumentException(FormattableString.Invariant(
            $"{hidden.Count:N0} of the {observed:N0} observed entries would be hidden, and a test needs some of each. ") +
            "Change --hide (HoldOutOptions.Share) or --along (HoldOutOptions.Along).");
    }
}
