using BayesTucker.Inference;
using BayesTucker.Tensors;

namespace BayesTucker.Search;

/// <summary>
/// Adds components and lowers the noise, for as long as that pays. Its constants are empirical: they weigh the time of one more
/// trial against the error that it saves.
/// </summary>
internal sealed class GrowingSearch(Problem problem, RankLimits limits, Sweeper sweeper) : RankSearch(problem, limits, sweeper)
{
    /// <summary>A trial is fitted to this tolerance, and the search ends when one gains less than the next per entry.</summary>
    private const double TrialTolerance = 1e-4, LeastGain = 1e-3;

    /// <summary>
    /// The search also ends when a trial's new parameters earn under half a nat each, as those that fit noise do, and under half
    /// of what the last trial's did. The next ones would be weaker still, and their trial is the dearest of all.
    /// </summary>
    private const double LeastYield = 0.5;

    /// <summary>A trial adds half as many components again, or this many. Twelve trials multiply a rank by 130.</summary>
    private const int LeastAdded = 4, MostTrials = 12;

    /// <summary>A trial holds τ this many times higher, and above a floor, so that its new components can grow.</summary>
    private const double PrecisionRise = 4, LeastPrecision = 10;

    private const int TrialHeldSweeps = 3;

    /// <summary>The observed share below which a very smooth start competes, its τ, and the shortest mode it smooths.</summary>
    private const double VerySparse = 0.05, SmoothStartPrecision = 5, ShortestSmoothed = 16;

    /// <summary>That start settles sooner, so before refinement it must lead by this much per entry.</summary>
    private const double SmoothStartLead = 0.1;

    /// <summary>The sweeps needed for a trial and its refinement, for growth to a fixed rank, and for a second search.</summary>
    private const int TrialBudget = 2 * TrialSweeps, GrowthBudget = 4 * TrialSweeps, SearchBudget = 8 * TrialSweeps;

    /// <summary>What the limits allowed the last start.</summary>
    private AllowedRank _widest = new([], new bool[problem.Modes.Length]);

    protected override (Posterior Posterior, bool Converged, AllowedRank Widest) Run(SweepPlan refine)
    {
        var given = Problem.Settings.StartingPoint;
        var start = given is null
            ? Widening.First(wish => Allowed(wish, null), FirstPrecision) with { HeldSweeps = FirstHeldSweeps }
            : WarmStart.Adapt(given, Problem);
        var q = Grow(start);
        if (given is null && Smoothed(start) is { } smooth)
        {
            q = Better(q, Grow(smooth), SmoothStartLead * Problem.Data.Count);
        }

        return (q, Sweeper.Run(q, Method, refine), _widest);
    }

    /// <summary>
    /// With very few entries, factors that are not yet smooth can settle on shapes that swing wildly between them.
    /// A second start avoids that, but can prune too much: it has more noise, and correlates each mode over twice its length.
    /// </summary>
    private StartingPoint? Smoothed(StartingPoint start)
    {
        int[] shape = Problem.Data.Shape;
        Smoothness[] smoothness = [.. shape.Select((size, n) =>
            size >= ShortestSmoothed ? Problem.Roughness[n]?.Nearest(4.0 * size * size, 1).Smoothness ?? default : default)];
        bool helps = Problem.Data.Count < VerySparse * Shapes.Cells(shape) && smoothness.Any(mode => mode.Order > 0);
        return helps && Sweeper.Remaining > SearchBudget
            ? start with { NoisePrecision = SmoothStartPrecision, Smoothness = smoothness }
            : null;
    }

    private Posterior Grow(StartingPoint start)
    {
        var best = Try(start, null);
        double lastYield = 0;
        for (int trial = 0; IsShort(best) || (trial < MostTrials && IsWorthWidening(best, start, trial)); trial++)
        {
            int[] rank = best.Rank, width = Allowed(rank.Select(r => r + Math.Max(LeastAdded, (r + 1) / 2)), rank);
            double precision = Math.Max(PrecisionRise * best.Noise.Precision, LeastPrecision);
            start = Widening.Widen(best, width, precision) with { HeldSweeps = TrialHeldSweeps };
            var q = Try(start, best);
            if (IsShort(best))
            {
                best = q;
                continue;
            }

            double gain = q.Evidence - best.Evidence, yield = gain / Math.Max(Parameters(q.Rank) - Parameters(rank), 1);
            best = Better(best, q);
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
    private bool IsWorthWidening(Posterior best, StartingPoint start, int rises)
    {
        bool keptAll = best.Rank.Where((r, n) => r == start.Factors[n].Columns && r < Modes[n].Limit).Any();
        return Sweeper.Remaining >= TrialBudget
            && Problem.Settings.MayGrow?.Invoke(rises, best.Core.Mean, best.Means, Problem.Data.Scale) != false
            && (keptAll || !Widening.IsResidualNoise(best));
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
        bool isLate = Sweeper.Remaining < GrowthBudget;
        _widest = Limits.Allow([.. wish.Select((r, n) => isLate && Modes[n].IsRankFixed ? Modes[n].Limit : r)], least);
        return _widest.Rank;
    }
}
