using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Inference;

/// <summary>
/// A sweep moves a smooth mode's prior only by the share of the rows that the data determines, which is small on a smooth mode.
/// This compares priors s λᵣQ by the bound that each would have after the factor's update, and jumps to a better one.
/// The stretch s is then taken up by U → √s U, G → G/√s and β → sβ.
/// </summary>
internal sealed class SmoothSearch(Factor factor, Core core, RowSystem system, Workspace workspace)
{
    /// <summary>Empirical: below this length the sweeps alone are quick enough.</summary>
    private const int LongMode = 32;

    /// <summary>Empirical: the sweeps to wait after a search that found nothing, and the steps that a move's mean gets.</summary>
    private const int Pause = 6, MeanSteps = 2;

    /// <summary>A move multiplies α or the prior's scale by √10. A gain of under a nat is no evidence for it.</summary>
    private const double Step = 3.1622776601683795, LeastGain = 1;

    /// <summary>Counts one sweep, and tells whether a search should come before the factor's update.</summary>
    public static bool IsDue(Factor factor) =>
        factor.Mean.Rows >= LongMode && factor.Roughness is { Smoothness.Order: > 0 } roughness && roughness.Pause-- <= 0;

    /// <summary>Tries each move once. The factor's update must follow.</summary>
    public void Improve(int mode)
    {
        var (roughness, stretch) = (factor.Roughness!, 1.0);
        var mean = workspace.Copy(factor.Mean);
        double best = Try(roughness, stretch, mean);
        mean.CopyTo(factor.Mean);
        roughness.Pause = Pause;
        foreach (var (orders, stiffer, tighter) in Moves())
        {
            // Another order starts at the same cut-off frequency, and a level column keeps its prior unless the
            // move says otherwise.
            var (strength, order) = roughness.Smoothness;
            var other = roughness.Nearest(stiffer * Math.Pow(strength, (double)(order + orders) / order), order + orders);
            double otherStretch = tighter * stretch * roughness.Normaliser / other.Normaliser;
            double bound = Try(other, otherStretch, mean);
            if (bound > best + LeastGain)
            {
                (best, stretch, roughness.Pause) = (bound, otherStretch, 0);
                roughness.Take(other);
                mean.CopyTo(factor.Mean);
            }
        }

        double logDet = factor.Rank * Math.Log(stretch) / 2;
        factor.Transform(workspace.Identity(factor.Rank, Math.Sqrt(stretch)), logDet);
        core.Transform(workspace.Identity(factor.Rank, 1 / Math.Sqrt(stretch)), mode, -logDet);
        core.ScalePrecision(stretch);
    }

    private static (int Orders, double Stiffer, double Tighter)[] Moves() =>
    [
        (0, Step, 1), (0, 1 / Step, 1), (0, Step, 1 / Step), (0, 1 / Step, Step),
        (0, 1, Step), (0, 1, 1 / Step), (1, 1, 1), (-1, 1, 1),
    ];

    /// <summary>
    /// The bound, up to a constant, with the best covariance and a better mean, which goes into <paramref name="mean"/>.
    /// </summary>
    private double Try(Roughness roughness, double stretch, MatrixView mean)
    {
        using var scope = workspace.Scope();
        double[] precision = Array.ConvertAll(factor.Precision, value => stretch * value);
        Span<double> strengths = workspace.Numbers(factor.Rank);
        var basis = workspace.WhitenedEigen(system.Shared, precision, strengths);
        Elementwise.Scale(system.NoisePrecision, strengths);
        factor.Mean.CopyTo(mean);
        var rows = new SmoothRows(system, basis, strengths, precision, roughness, workspace);
        return rows.BoundAfter(MeanSteps, mean) - core.ScalingCost(stretch);
    }
}
