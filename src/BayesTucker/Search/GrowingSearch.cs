using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>Adds half as many components again, with a quarter of the noise variance, for as long as that pays.</summary>
internal sealed class GrowingSearch(Problem problem, RankLimits limits, Sweeper sweeper) : RankSearch(problem, limits, sweeper)
{
    /// <summary>A trial is fitted to this tolerance, and the search ends when one gains less than the next per entry.</summary>
    private const double TrialTolerance = 1e-4, LeastGain = 1e-3;

    /// <summary>
    /// The search also ends when a trial's new parameters earn under half a nat each, and under half of what the last trial's
    /// did. The next ones would be weaker still, and their trial is the dearest of all.
    /// </summary>
    private const double LeastYield = 0.5;

    private const int TrialHold = 3, MostTrials = 12;

    /// <summary>
    /// The observed share below which a stiff start competes, its τ, and the shortest mode that it makes smooth.
    /// </summary>
    private const double VerySparse = 0.05, StiffPrecision = 5, ShortestStiff = 16;

    /// <summary>A stiff start settles sooner, so before refinement it must lead by this much per entry.</summary>
    private const double StiffLead = 0.1;

    protected override (Posterior Posterior, bool Converged) Run(SweepPlan refine)
    {
        var start = Problem.Settings.StartingPoint
            ?? Widening.First(wish => Allowed(wish, null), FirstPrecision) with { HeldSweeps = FirstHold };
        var q = Grow(start);
        if (Problem.Settings.StartingPoint is null && Stiffened(start) is { } stiff)
        {
            var other = Grow(stiff);
            q = other.Evidence > q.Evidence + (StiffLead * Problem.Data.Count) ? other : q;
        }

        return (q, Sweeper.Run(q, Method, refine));
    }

    /// <summary>
    /// With very few entries, factors that are not yet smooth can settle on shapes that swing wildly between them.
    /// A second start that is stiff from the first sweep, with more noise, avoids that but can prune too much.
    /// </summary>
    private StartingPoint? Stiffened(StartingPoint start)
    {
        int[] shape = Problem.Data.Shape;
        Smoothness[] stiff = [.. shape.Select((size, n) =>
            size >= ShortestStiff ? Problem.Roughness[n]?.Nearest(4.0 * size * size, 1).Smoothness ?? default : default)];
        bool helps = Problem.Data.Count < VerySparse * Shapes.Cells(shape) && stiff.Any(mode => mode.Order > 0);
        return helps && Sweeper.Remaining > 8 * TrialSweeps
            ? start with { NoisePrecision = StiffPrecision, Smoothness = stiff }
            : null;
    }

    private Posterior Grow(StartingPoint start)
    {
        var best = Try(start, null);
        double lastYield = 0;
        for (int trial = 0; IsShort(best) || (trial < MostTrials && IsWorthWidening(best, start)); trial++)
        {
            int[] rank = best.Rank, width = Allowed(rank.Select(r => r + Math.Max(4, (r + 1) / 2)), rank);
            start = Widening.Widen(best, width, Math.Max(4 * best.Noise.Precision, 10)) with { HeldSweeps = TrialHold };
            var q = Try(start, best);
            if (IsShort(best))
            {
                best = q;
                continue;
            }

            double gain = q.Evidence - best.Evidence, yield = gain / Math.Max(Parameters(q.Rank) - Parameters(rank), 1);
            best = gain > 0 ? q : best;
            if (gain < LeastGain * Problem.Data.Count || yield < LeastYield * Math.Min(1, lastYield))
            {
                break;
            }

            lastYield = yield;
        }

        return best;
    }

    /// <summary>
    /// False if the sweeps are running out, or if every mode had components to spare and the residual is noise.
    /// </summary>
    private bool IsWorthWidening(Posterior best, StartingPoint start)
    {
        bool keptAll = best.Rank.Where((r, n) => r == start.Factors[n].Columns && r < Modes[n].Limit).Any();
        return Sweeper.Remaining >= 2 * TrialSweeps && (keptAll || !Widening.IsResidualNoise(best));
    }

    private Posterior Try(StartingPoint start, Posterior? incumbent)
    {
        var q = new Posterior(Problem, start) { History = [.. incumbent?.History ?? []] };
        var plan = new SweepPlan(FitStage.Searching, Math.Max(TrialTolerance, Problem.Tolerance), TrialSweeps, start.HeldSweeps)
        {
            Sweeps = IsShort(q) ? Math.Clamp(Sweeper.Remaining - 1, 0, TrialSweeps) : TrialSweeps,
            IsTrimmed = true,
            Incumbent = incumbent is null || IsShort(incumbent) ? null : incumbent.Evidence,
        };
        bool isSettled = Sweeper.Run(q, Method, plan, isFresh: true);
        return isSettled ? Trim(q, Trimming.Rank(q, Problem), plan) : q;
    }

    private double Parameters(int[] rank) =>
        Shapes.Cells(rank) + rank.Zip(Problem.Data.Shape, (r, size) => (double)r * size).Sum();

    /// <summary>True while a mode is below the rank that the caller fixed.</summary>
    private bool IsShort(Posterior q) => Modes.Where((mode, n) => mode.IsRankFixed && q.Factors[n].Rank < mode.Limit).Any();

    /// <summary>A fixed rank is reached by growth too, unless the sweeps are about to run out.</summary>
    private int[] Allowed(IEnumerable<int> wish, int[]? least)
    {
        bool isLate = Sweeper.Remaining < 4 * TrialSweeps;
        int[] rank = Limits.Allow([.. wish.Select((r, n) => isLate && Modes[n].IsRankFixed ? Modes[n].Limit : r)], least);
        NoteLimits(rank);
        return rank;
    }
}
