using System.Collections.ObjectModel;
using MathNet.Numerics.LinearAlgebra;

namespace BayesTucker;

/// <summary>The choices of a fit. The defaults are the paper's model and need no tuning. Lists are copied when set.</summary>
/// <example><code>
/// var options = new TuckerOptions { MaxRank = [10], Noise = NoiseModel.Robust };
/// TuckerOptions another = options with { Seed = 7 };
/// </code></example>
public sealed record TuckerOptions
{
    /// <summary>The defaults.</summary>
    public TuckerOptions()
    {
    }

    /// <summary>A copy to change, which F# writes as <c>TuckerOptions(options, Seed = 7)</c>.</summary>
    /// <param name="original">The options to start from.</param>
#pragma warning disable CS8618, CS9264 // Every field is copied.
    public TuckerOptions(TuckerOptions original) => RecordFields<TuckerOptions>.Copy(original, this);
#pragma warning restore CS8618, CS9264

    /// <summary>
    /// True to have the settings chosen, blended and calibrated on held-out entries. Those that you give are kept.
    /// <see cref="Tucker.Fit"/> then returns a <see cref="TuckerBlend"/>, or makes this choice in each block.
    /// </summary>
    public bool Auto { get; init; }

    /// <summary>
    /// The families of models that an automatic fit may use, by default <see cref="ModelFamilies.All"/>. The mean and a straight
    /// line always take part, so that the answer is not worse than those.
    /// </summary>
    public IReadOnlyList<ModelFamily>? Families { get; init => field = Frozen(value); }

    /// <summary>
    /// How to cut the tensor for a fit block by block. <see cref="Tucker.Fit"/> then returns a <see cref="BlockResult"/>.
    /// </summary>
    public BlockOptions? Blocks { get; init; }

    /// <summary>The prior that finds the rank.</summary>
    public SparsityPrior Prior { get; init; }

    /// <summary>How a fit with gaps takes its expectations.</summary>
    public CompletionMethod Method { get; init; }

    /// <summary>Whether the Laplace prior uses each precision's mean or its mode.</summary>
    public LaplaceEstimate LaplaceEstimate { get; init; }

    /// <summary>Where the factors start.</summary>
    public FactorStart Start { get; init; }

    /// <summary>
    /// The largest rank to try: one number for all modes, or one per mode. It is capped at each mode's size.
    /// Without it, the limit is 100 per mode and two million core entries.
    /// </summary>
    public IReadOnlyList<int>? MaxRank { get; init => field = IndexList.CopyOf(value); }

    /// <summary>A rank to keep: one number for all modes, or one per mode. A 0 leaves that mode's rank to be found.</summary>
    public IReadOnlyList<int>? Rank { get; init => field = IndexList.CopyOf(value); }

    /// <summary>The hyperprior on the noise precision τ.</summary>
    public GammaPrior NoiseHyperprior { get; init; } = GammaPrior.Vague;

    /// <summary>The hyperprior on the core's precision β.</summary>
    public GammaPrior CoreHyperprior { get; init; } = GammaPrior.Vague;

    /// <summary>The hyperprior on each component's precision λ for Student-t, and on their shared scale γ for Laplace.</summary>
    public GammaPrior SparsityHyperprior { get; init; } = GammaPrior.Vague;

    /// <summary>
    /// The fit stops when a sweep changes the lower bound by less than this per observed entry.
    /// Without it, the tolerance is 1e-6 for complete data and 1e-4 otherwise.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>The most sweeps of a whole fit, the rank search included.</summary>
    public int MaxIterations { get; init; } = 500;

    /// <summary>Fixes every random choice.</summary>
    public int Seed { get; init; }

    /// <summary>The number of threads, by default one per processor. With the managed back end it changes no result.</summary>
    public int? Threads { get; init; }

    /// <summary>Where the dense linear algebra runs.</summary>
    public ComputeBackend Backend { get; init; } = ComputeBackend.Managed;

    /// <summary>
    /// A fit that needs more bytes than this is refused. Without it, the limit is the memory open to the process.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>
    /// The modes whose factors may be smooth. Unless it is set, an automatic fit and automatic blocks choose them.
    /// </summary>
    public Smoothing Smoothing { get; init => (field, IsSmoothingGiven) = (value, true); } = Smoothing.None;

    /// <summary>How the noise may vary between entries. Unless it is set, an automatic fit chooses it.</summary>
    public NoiseModel Noise { get; init => (field, IsNoiseGiven) = (value, true); }

    /// <summary>
    /// True to take out the mean and an offset for each index of each mode, and to fit what is left. It suits ratings and other
    /// data with few entries per slice.
    /// </summary>
    public bool Center { get; init; }

    /// <summary>A mode whose slices are in different units. Each is brought to the same mean and spread for the fit.</summary>
    public int? Standardize { get; init; }

    /// <summary>A function of the values to fit in their place. Unless it is set, an automatic fit chooses it.</summary>
    public ValueTransform Transform { get; init => (field, IsTransformGiven) = (value, true); }

    /// <summary>
    /// True to keep the core and the factors at or above zero, so that the components only add up, as spectra and amounts do.
    /// </summary>
    public bool NonNegative { get; init; }

    /// <summary>False to let filled values pass a level at which the data piles up: see <see cref="Saturation"/>.</summary>
    public bool Saturate { get; init; } = true;

    /// <summary>
    /// The values that all channels, or some, can take. Every prediction and draw stays within them. A reading outside them
    /// is screened out with <see cref="Auto"/> or <see cref="Clean"/>, and refused otherwise.
    /// </summary>
    public IReadOnlyList<ValueBounds>? Bounds { get; init => field = Frozen(value); }

    /// <summary>
    /// Channels in degrees, which wrap, as a wind direction does. They need <see cref="Auto"/>, which then fits the data twice.
    /// </summary>
    public IReadOnlyList<ChannelIndex>? Angles { get; init => field = Frozen(value); }

    /// <summary>The longest gap to fill. In a longer one, and in a channel with no reading, every prediction is NaN.</summary>
    public GapLimit? MaxGap { get; init; }

    /// <summary>
    /// True to have fills replace spikes, frozen values, error codes and readings outside their bounds. An automatic fit never
    /// learns from those, but without this it leaves them in place. See <see cref="ITensorEstimate.Screening"/>.
    /// </summary>
    public bool Clean { get; init; }

    /// <summary>
    /// The modes that are time, along which readings are screened and monitored. Without it, they are sought in the data.
    /// </summary>
    public TimeModes? Time { get; init; }

    /// <summary>
    /// Each entry's precision relative to an entry of weight 1, in the data's shape. A zero makes the entry missing.
    /// </summary>
    public DenseTensor? Weights { get; init; }

    /// <summary>The same as <see cref="Weights"/>, as a list of entries. One that is absent from it has weight 1.</summary>
    public SparseTensor? SparseWeights { get; init; }

    /// <summary>One item per mode: a factor to keep as it is, or null for one to be learnt.</summary>
    public IReadOnlyList<Matrix<double>?>? FixedFactors { get; init => field = Frozen(value?.Select(factor => factor?.Clone())); }

    /// <summary>Modes whose factor is the identity, so that the core keeps their full size.</summary>
    public IReadOnlyList<int>? UncompressedModes { get; init => field = IndexList.CopyOf(value); }

    /// <summary>A model of the same shape to start from. The rank can still rise or fall.</summary>
    public TuckerModel? WarmStart { get; init; }

    internal bool IsSmoothingGiven { get; init; }

    internal bool IsNoiseGiven { get; init; }

    internal bool IsTransformGiven { get; init; }

    /// <summary>True if the data is changed in any way before it is fitted.</summary>
    internal bool Prepares => Center || Standardize is not null || Transform != ValueTransform.None;

    internal static ReadOnlyCollection<T>? Frozen<T>(IEnumerable<T>? items) =>
        items is null ? null : Array.AsReadOnly(items.ToArray());
}
