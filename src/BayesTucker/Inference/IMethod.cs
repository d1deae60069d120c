namespace BayesTucker.Inference;

/// <summary>A way to take the likelihood's expectations, and with them to update the core and the factors.</summary>
internal interface IMethod
{
    /// <summary>Updates q(G).</summary>
    void UpdateCore(Posterior q, Pace pace);

    /// <summary>Updates one q(U), unless it is fixed, and returns the error that is left.</summary>
    FitError UpdateFactor(Posterior q, int mode, Pace pace);
}
