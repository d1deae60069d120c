using BayesTucker.Inference;
using BayesTucker.Observations;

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
            Prune(q, refine with { Stage = FitStage.Searching }, settling, isRandom ? FirstHeldSweeps : 0);
            bool converged = Sweeper.Run(q, Method, refine);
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

    private void Prune(Posterior q, SweepPlan search, int settling, int hold)
    {
        Sweeper.Run(q, Method, search with { Sweeps = settling, HeldSweeps = hold }, isFresh: true);

        // A smooth factor keeps leaving any fixed span.
        if (!Modes.Any(mode => mode.IsSmooth))
        {
            var compressed = new CompressedObservations(Problem.Data, Widening.Bases(q), Problem.Workspace);
            Sweeper.Run(q, new SeparableMethod(compressed, Problem.Workspace), search with { Sweeps = Sweeper.Remaining / 2 });
        }
    }
}
