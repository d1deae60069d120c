namespace BayesTucker;

/// <summary>The value that stands for a precision's generalised inverse Gaussian posterior under the Laplace prior.</summary>
public enum LaplaceEstimate
{
    /// <summary>The mean, with which the bound never falls.</summary>
    Mean,

    /// <summary>The mode, which the paper offers as a cheaper stand-in.</summary>
    Mode,
}
