namespace BayesTucker.Inference;

/// <summary>Sums over the observed entries that tell how well the posterior fits them.</summary>
/// <param name="Misfit">Σ w (y − x̄)².</param>
/// <param name="Expected">Σ w E[(y − x)²], which adds the variance of x.</param>
internal readonly record struct FitError(double Misfit, double Expected);

/// <summary>A way to take the likelihood's expectations, and with them to update the core and the factors.</summary>
internal interface IMethod
{
    /// <summary>Updates q(G).</summary>
    void UpdateCore(Posterior q, StepControl step);

    /// <summary>Updates one q(U), unless it is fixed, and returns the error that is left.</summary>
    FitError UpdateFactor(Posterior q, int mode, StepControl step);
}
