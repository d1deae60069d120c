namespace BayesTucker;

/// <summary>The choices of an unmixing. The defaults suit spectra and amounts, which are never negative.</summary>
public sealed record UnmixOptions
{
    /// <summary>The defaults.</summary>
    public UnmixOptions()
    {
    }

    /// <summary>A copy to change, which F# writes as <c>UnmixOptions(options, Components = 3)</c>.</summary>
    /// <param name="original">The options to start from.</param>
#pragma warning disable CS8618 // Every field is copied.
    public UnmixOptions(UnmixOptions original) => RecordFields<UnmixOptions>.Copy(original, this);
#pragma warning restore CS8618

    /// <summary>The number of pure components, from 1 to 24. Without it, the number is found from the data.</summary>
    public int? Components { get; init; }

    /// <summary>Lets spectra and amounts be negative, as difference spectra and centred data need.</summary>
    public bool AllowNegative { get; init; }

    /// <summary>
    /// A measurement of the solvent alone, which is subtracted from every sample. It has one sample's shape, or it is a stack
    /// of such blanks, which are averaged. Where it is NaN, the samples count as missing.
    /// </summary>
    public DenseTensor? Blank { get; init; }

    /// <summary>
    /// The choices of the Tucker fit that denoises the data. Its seed, threads, weights and noise model apply to the
    /// components too.
    /// </summary>
    public TuckerOptions Fit { get; init; } = new();
}
