namespace BayesTucker.IO.Models;

/// <summary>
/// The saved form of <see cref="TuckerOptions"/>. Each property's name, in camel case, is a key in model files and never changes.
/// A key that is absent or null keeps its default. A model holds no weights, fixed factors, warm start or blocks to save.
/// </summary>
internal sealed record SavedOptions
{
    private TuckerOptions _held = new();

    public bool? Auto { get => _held.Auto; set => _held = _held with { Auto = value ?? _held.Auto }; }

    public SparsityPrior? Prior { get => _held.Prior; set => _held = _held with { Prior = value ?? _held.Prior }; }

    public CompletionMethod? Method { get => _held.Method; set => _held = _held with { Method = value ?? _held.Method }; }

    public LaplaceEstimate? LaplaceEstimate
    {
        get => _held.LaplaceEstimate;
        set => _held = _held with { LaplaceEstimate = value ?? _held.LaplaceEstimate };
    }

    public FactorStart? Start { get => _held.Start; set => _held = _held with { Start = value ?? _held.Start }; }

    public IReadOnlyList<int>? MaxRank { get => _held.MaxRank; set => _held = _held with { MaxRank = value }; }

    public IReadOnlyList<int>? Rank { get => _held.Rank; set => _held = _held with { Rank = value }; }

    public GammaPrior? NoiseHyperprior
    {
        get => _held.NoiseHyperprior;
        set => _held = _held with { NoiseHyperprior = value ?? _held.NoiseHyperprior };
    }

    public GammaPrior? CoreHyperprior
    {
        get => _held.CoreHyperprior;
        set => _held = _held with { CoreHyperprior = value ?? _held.CoreHyperprior };
    }

    public GammaPrior? SparsityHyperprior
    {
        get => _held.SparsityHyperprior;
        set => _held = _held with { SparsityHyperprior = value ?? _held.SparsityHyperprior };
    }

    public double? Tolerance { get => _held.Tolerance; set => _held = _held with { Tolerance = value }; }

    public int? MaxIterations
    {
        get => _held.MaxIterations;
        set => _held = _held with { MaxIterations = value ?? _held.MaxIterations };
    }

    public int? Seed { get => _held.Seed; set => _held = _held with { Seed = value ?? _held.Seed }; }

    public bool? Center { get => _held.Center; set => _held = _held with { Center = value ?? _held.Center }; }

    public int? Standardize { get => _held.Standardize; set => _held = _held with { Standardize = value }; }

    public bool? NonNegative { get => _held.NonNegative; set => _held = _held with { NonNegative = value ?? _held.NonNegative }; }

    public bool? Saturate { get => _held.Saturate; set => _held = _held with { Saturate = value ?? _held.Saturate }; }

    public IReadOnlyList<int>? UncompressedModes
    {
        get => _held.UncompressedModes;
        set => _held = _held with { UncompressedModes = value };
    }

    public IReadOnlyList<ValueBounds>? Bounds { get => _held.Bounds; set => _held = _held with { Bounds = value }; }

    public IReadOnlyList<ChannelIndex>? Angles { get => _held.Angles; set => _held = _held with { Angles = value }; }

    public GapLimit? MaxGap { get => _held.MaxGap; set => _held = _held with { MaxGap = value }; }

    public bool? Clean { get => _held.Clean; set => _held = _held with { Clean = value ?? _held.Clean }; }

    public TimeModes? Time { get => _held.Time; set => _held = _held with { Time = value }; }

    // Setting one of the next three options marks it as given, so each waits with its mark until all keys have been read.
    public required bool SmoothAuto { get; init; }

    public IReadOnlyList<int>? SmoothModes { get; init; }

    public NoiseModel? Noise { get; init; }

    public ValueTransform? Transform { get; init; }

    public bool? IsSmoothingGiven { get; init; }

    public bool? IsNoiseGiven { get; init; }

    public bool? IsTransformGiven { get; init; }

    public static SavedOptions Of(TuckerOptions options) => new()
    {
        _held = options,
        SmoothAuto = options.Smoothing.IsAuto,
        SmoothModes = options.Smoothing.Modes,
        Noise = options.Noise,
        Transform = options.Transform,
        IsSmoothingGiven = options.IsSmoothingGiven,
        IsNoiseGiven = options.IsNoiseGiven,
        IsTransformGiven = options.IsTransformGiven,
    };

    /// <summary>Format 1 has no marks, so there whatever was saved counts as given.</summary>
    /// <exception cref="FormatException">The smooth modes are missing.</exception>
    public TuckerOptions ToOptions() => _held with
    {
        Smoothing = SmoothAuto
            ? Smoothing.Auto
            : Smoothing.Along([.. SmoothModes ?? throw new FormatException("The smooth modes are missing.")]),
        Noise = Noise ?? _held.Noise,
        Transform = Transform ?? _held.Transform,
        IsSmoothingGiven = IsSmoothingGiven ?? true,
        IsNoiseGiven = IsNoiseGiven ?? Noise is not null,
        IsTransformGiven = IsTransformGiven ?? Transform is not null,
    };
}
