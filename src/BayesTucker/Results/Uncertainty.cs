namespace BayesTucker;

/// <summary>What an error bar is for.</summary>
public enum Uncertainty
{
    /// <summary>A new measurement of the entry, noise included.</summary>
    Observation,

    /// <summary>The entry's noise-free value.</summary>
    Signal,
}
