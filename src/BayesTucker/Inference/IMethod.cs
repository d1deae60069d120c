namespace BayesTucker.Inference;

/// <summary>A way to take the likelihood's expectations, and with them to update the core and the factors.</summary>
internal interface IMethod
{
    /// <summary>Updates q(G). An inner solver stops once a step would gain less than <paramref name="enough"/>.</summary>
    void UpdateCore(Posterior q, double enough);

    /// <summary>Updates one q(U), unless it is fixed, and returns the error that is left.</summary>
    FitError UpdateFactor(Posterior q, int mode, double enough);
}
