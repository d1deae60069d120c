namespace BayesTucker;

/// <summary>How a fit with gaps takes its expectations. With nothing missing, the two are the same.</summary>
public enum CompletionMethod
{
    /// <summary>
    /// The misfit is exact, and the variance term sees a rank-one fit of the mask. Its cost is linear in the entries.
    /// </summary>
    Separable,

    /// <summary>The paper's method: every expectation is exact. It is several times slower, and suits small cores.</summary>
    Exact,
}
