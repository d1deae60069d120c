using System.Numerics.Tensors;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>A PARAFAC model, and the sum of squares that it leaves.</summary>
internal sealed record ParafacFit(MatrixView[] Loadings, double Loss, bool Converged);

/// <summary>
/// Alternating least squares, with the extrapolation and restarts of Ang, Cohen, Gillis and Hien (2021). Overlapping spectra
/// make a long, narrow valley, along which plain alternation creeps.
/// </summary>
internal sealed class Parafac(Workspace workspace, bool signed)
{
    // The extrapolation's first length, its growth after a good sweep, that of its ceiling, and its fall after a bad sweep.
    private const double FirstMomentum = 0.5, Growth = 1.05, CeilingGrowth = 1.01, Fall = 1.5;

    // A mode need not be solved closely while the others are still moving.
    private const double InnerTolerance = 0.1;
    private const int InnerPasses = 12;

    // The loss is a difference of two sums of the energy's size, so it holds no change smaller than this share of that.
    private const double Rounding = 1e-14;

    // One small gain may be a turn of the momentum.
    private const int CalmSweeps = 2;

    public bool IsSigned => signed;

    /// <summary>Sweeps until the loss falls by less than a share of itself plus an absolute amount.</summary>
    public ParafacFit Fit(ITarget target, MatrixView[] start, double share, double absolute, int sweeps)
    {
        MatrixView[] solved = start.Copy(), ahead = start.Copy(), best = start.Copy();
        double energy = target.Energy, previous = double.PositiveInfinity, least = previous;
        var (momentum, ceiling, calm) = (FirstMomentum, 1.0, 0);
        for (int sweep = 0; sweep < sweeps && calm < CalmSweeps; sweep++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            double loss = energy - Sweep(target, solved, ahead, sweep == 0 ? 0 : momentum);
            calm = Math.Abs(previous - loss) <= (share * loss) + absolute + (Rounding * energy) ? calm + 1 : 0;
            if (loss < least)
            {
                least = loss;
                Overwrite(best, [.. ahead[..^1], solved[^1]]);
            }

            if (loss > previous)
            {
                (momentum, ceiling) = (momentum / Fall, momentum);
                Overwrite(ahead, solved);
            }
            else
            {
                (momentum, ceiling) = (Math.Min(ceiling, momentum * Growth), Math.Min(1, ceiling * CeilingGrowth));
            }

            previous = loss;
        }

        return new ParafacFit(best, Math.Max(least, 0), calm >= CalmSweeps);
    }

    private static void Overwrite(MatrixView[] loadings, ReadOnlySpan<MatrixView> values)
    {
        for (int n = 0; n < loadings.Length; n++)
        {
            values[n].Span.CopyTo(loadings[n].Span);
        }
    }

    /// <summary>Solves each mode against the others' extrapolated loadings, and returns the sum of squares explained.</summary>
    private double Sweep(ITarget target, MatrixView[] solved, MatrixView[] ahead, double momentum)
    {
        double explained = 0;
        for (int n = 0; n < solved.Length; n++)
        {
            using var scope = workspace.Scope();
            var equations = target.Equations(n, ahead);
            var old = workspace.Copy(solved[n]);
            ahead[n].Span.CopyTo(solved[n].Span);
            equations.Solve(workspace, solved[n], signed, InnerTolerance, InnerPasses);
            explained = n == solved.Length - 1 ? TensorPrimitives.Sum<double>(equations.Explained(workspace, solved[n])) : 0;

            solved[n].Span.CopyTo(ahead[n].Span);
            Elementwise.AddScaled(-1, solved[n].Span, old.Span);
            Elementwise.AddScaled(-momentum, old.Span, ahead[n].Span);
            if (!signed)
            {
                TensorPrimitives.Max(ahead[n].Span, 0, ahead[n].Span);
            }
        }

        return explained;
    }
}
