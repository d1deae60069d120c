using BayesTucker.Kernels;

namespace BayesTucker.Tensors;

/// <summary>A symmetric positive definite operator H, with an approximation of its inverse.</summary>
internal interface IPreconditioned
{
    void Apply(TensorView x, TensorView result);

    void Precondition(TensorView x, TensorView result);
}

/// <summary>
/// Preconditioned conjugate gradients for a posterior mean. Every step raises the bound, so stopping early is safe.
/// </summary>
internal static class ConjugateGradient
{
    /// <summary>A step that gains this little of what the first one did is rounding error.</summary>
    private const double Exhausted = 1e-14;

    /// <summary>Moves x towards the solution of Hx = b, given b, which is left alone.</summary>
    public static void Solve(
        Workspace workspace, IPreconditioned system, TensorView x, ReadOnlySpan<double> b, int steps, double negligibleGain)
    {
        using var scope = workspace.Scope();
        var residual = workspace.Tensor(x.Shape);
        system.Apply(x, residual);
        Elementwise.Scale(-1, residual.Span);
        Elementwise.AddScaled(1, b, residual.Span);
        Improve(workspace, system, x, residual, steps, negligibleGain);
    }

    /// <summary>Moves x towards the solution of Hx = b, given its residual.</summary>
    /// <param name="workspace">The fit's workspace.</param>
    /// <param name="system">H.</param>
    /// <param name="x">The start, and then the result.</param>
    /// <param name="residual">b − Hx, which is overwritten.</param>
    /// <param name="steps">The most steps.</param>
    /// <param name="negligibleGain">No step is taken that is expected to raise the bound by less than this.</param>
    public static void Improve(
        Workspace workspace, IPreconditioned system, TensorView x, TensorView residual, int steps, double negligibleGain)
    {
        using var scope = workspace.Scope();
        TensorView direction = workspace.Tensor(x.Shape), image = workspace.Tensor(x.Shape);
        system.Precondition(residual, direction);
        double size = Elementwise.Dot(residual.Span, direction.Span), floor = Math.Max(2 * negligibleGain, Exhausted * size);
        for (int step = 0; step < steps && size > (step == 0 ? 0 : floor); step++)
        {
            system.Apply(direction, image);
            double length = size / Elementwise.Dot(direction.Span, image.Span);
            if (!(length > 0 && double.IsFinite(length)))
            {
                return;
            }

            Elementwise.AddScaled(length, direction.Span, x.Span);
            Elementwise.AddScaled(-length, image.Span, residual.Span);
            system.Precondition(residual, image);
            (double previous, size) = (size, Elementwise.Dot(residual.Span, image.Span));
            Elementwise.Scale(size / previous, direction.Span);
            Elementwise.AddScaled(1, image.Span, direction.Span);
        }
    }
}
