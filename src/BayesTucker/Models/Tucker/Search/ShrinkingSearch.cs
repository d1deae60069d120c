using BayesTucker.Inference;
using BayesTucker.Kernels;
using BayesTucker.Observations;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// Prunes from a wide HOSVD, mostly on a compressed tensor. A mode that loses nothing starts again, twice as wide.
/// </summary>
internal sealed class ShrinkingSearch(Problem problem, DenseProducts dense, RankLimits limits, Sweeper sweeper)
    : RankSearch(problem, limits, sweeper)
{
    /// <summary>
    /// Empirical. Weak directions emerge only in sweeps on the tensor itself, so these come before it is compressed.
    /// A large tensor with a clear gap in its spectrum gets only one.
    /// </summary>
    private const int SettlingSweeps = 8;

    protected override (Posterior Posterior, bool Converged, AllowedRank Widest) Run(SweepPlan refine)
    {
        var spectrum = new SpectralStart(Problem, dense, Limits);
        bool isRandom = Problem.Options.Start == FactorStart.Random;
        for (int[] least = new int[Modes.Length]; ;)
        {
            var start = spectrum.Find(least);
            var (width, isCut) = start.Width;
            var q = new Posterior(Problem, isRandom
                ? Widening.From(Widening.RandomFactors(width), FirstPrecision)
                : Widening.From(start.Factors, StartingPrecision(start)));
            int settling = start.HasGap && !isRandom && spectrum.IsLarge ? 1 : SettlingSweeps;
            var compressed = Prune(q, refine with { Stage = FitStage.Searching }, settling, isRandom ? FirstHeldSweeps : 0);
            bool isSpanned = compressed is not null && settling == 1
                && GainOutside(start.Factors, q) < refine.Tolerance * Problem.Data.Count;
            bool converged = Sweeper.Run(q, isSpanned ? compressed! : Method, refine);
            bool IsFull(int n) => q.Rank[n] == width[n] && width[n] < Modes[n].Limit && !isCut[n];
            if (!Enumerable.Range(0, width.Length).Any(IsFull) || Sweeper.Remaining < TrialSweeps)
            {
                return (q, converged, start.Width);
            }

            least = [.. width.Select((r, n) => IsFull(n) ? 2 * r : r)];
        }
    }

    /// <summary>
    /// A large mean would put the usual first noise level above the variations, and prune them. So that level is taken from what
    /// the first component leaves, or from the noise itself where a gap marks it, but never from below the noise.
    /// </summary>
    private static double StartingPrecision(SpectralFindings start)
    {
        double share = Math.Max(start.NoiseShare, start.HasGap ? 0 : start.RestShare / FirstPrecision);
        return Math.Max(1 / Math.Max(share, Noise.LeastError), FirstPrecision);
    }

    /// <summary>Sweeps the tensor and then a compressed one, and returns the method that works on that.</summary>
    private SeparableMethod? Prune(Posterior q, SweepPlan search, int settling, int hold)
    {
        Sweeper.Run(q, Method, search with { Sweeps = settling, HeldSweeps = hold }, isFresh: true);

        // A smooth factor keeps leaving any fixed span.
        if (Array.Exists(Modes, mode => mode.IsSmooth))
        {
            return null;
        }

        var compressed = new CompressedObservations(Problem.Data, Widening.Bases(q), Problem.Workspace);
        var method = new SeparableMethod(compressed, Problem.Workspace);
        Sweeper.Run(q, method, search with { Sweeps = Sweeper.Remaining / 2 });
        return method;
    }

    /// <summary>
    /// About what a second sweep of the tensor itself would add to the bound. The first turned the components out of the start's
    /// spans by some angle. Each factor then meets other noise, by that angle, and each of its numbers gains up to sin² of it.
    /// </summary>
    private double GainOutside(MatrixView[] start, Posterior q)
    {
        using var scope = Problem.Workspace.Scope();
        double turned = 0, parameters = 0;
        var bases = Widening.Bases(q);
        for (int n = 0; n < bases.Length; n++)
        {
            var basis = bases[n];
            var inside = Problem.Workspace.Multiply(start[n].T, basis).Span;
            turned += Modes[n].FixedFactor is null ? basis.Columns - (Elementwise.Dot(inside, inside) / basis.Rows) : 0;
            parameters += basis.Rows;
        }

        return turned * parameters;
    }
}
