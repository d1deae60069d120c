namespace BayesTucker;

/// <summary>Where the factors start.</summary>
public enum FactorStart
{
    /// <summary>At the leading singular vectors of each unfolding.</summary>
    Svd,

    /// <summary>At random orthogonal directions, fixed by the seed.</summary>
    Random,
}
