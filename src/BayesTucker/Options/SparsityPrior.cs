namespace BayesTucker;

/// <summary>The prior that switches unneeded components off.</summary>
public enum SparsityPrior
{
    /// <summary>A Gamma prior on each component's precision: the paper's BTD-T and BTC-T.</summary>
    StudentT,

    /// <summary>An inverse Gamma prior on each component's precision: the paper's BTD-L and BTC-L.</summary>
    Laplace,
}
