namespace BayesTucker;

/// <summary>A Gamma hyperprior. It applies to the data after division by its root mean square.</summary>
/// <param name="Shape">The shape, above zero.</param>
/// <param name="Rate">The rate, above zero.</param>
public readonly record struct GammaPrior(double Shape, double Rate)
{
    /// <summary>The paper's uninformative choice: shape and rate 1e-9.</summary>
    public static GammaPrior Vague => new(1e-9, 1e-9);
}
