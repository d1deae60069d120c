using BayesTucker.Tensors;

namespace BayesTucker.Inference;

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

    protected override (Posterior Posterior, bool Converged) Run(Leg refine)
    {
        var guess = Problem.Settings.Guess
            ?? Widening.First(wish => Allowed(wish, null), FirstPrecision) with { Hold = FirstHold };
        var q = Grow(guess);
        if (Problem.Settings.Guess is null && Stiffened(guess) is { } stiff)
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
    private Guess? Stiffened(Guess guess)
    {
        int[] shape = Problem.Data.Shape;
        Smoothness[] stiff = [.. shape.Select((size, n) =>
            size >= ShortestStiff ? Problem.Roughness[n]?.Nearest(4.0 * size * size, 1).Smoothness ?? default : default)];
        bool helps = Problem.Data.Count < VerySparse * Shapes.Cells(shape) && stiff.Any(mode => mode.Order > 0);
        return helps && Sweeper.Remaining > 8 * TrialSweeps
            ? guess with { NoisePrecision = StiffPrecision, Smoothness = stiff }
            : null;
    }

    private Posterior Grow(Guess guess)
    {
        var best = Try(guess, null);
        double lastYield = 0;
        for (int trial = 0; IsShort(best) || (trial < MostTrials && IsWorthWidening(best, guess)); trial++)
        {
            int[] rank = best.Rank, width = Allowed(rank.Select(r => r + Math.Max(4, (r + 1) / 2)), rank);
            guess = Widening.Widen(best, width, Math.Max(4 * best.Noise.Precision, 10)) with { Hold = TrialHold };
            var q = Try(guess, best);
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
    private bool IsWorthWidening(Posterior best, Guess start)
    {
        bool keptAll = best.Rank.Where((r, n) => r == start.Factors[n].Columns && r < Modes[n].Limit).Any();
        return Sweeper.Remaining >= 2 * TrialSweeps && (keptAll || !Widening.IsResidualNoise(best));
    }

    private Posterior Try(Guess guess, Posterior? rival)
    {
        var q = new Posterior(Problem, guess) { History = [.. rival?.History ?? []] };
        var leg = new Leg(FitStage.Searching, Math.Max(TrialTolerance, Problem.Tolerance), TrialSweeps, guess.Hold)
        {
            Sweeps = IsShort(q) ? Math.Clamp(Sweeper.Remaining - 1, 0, TrialSweeps) : TrialSweeps,
            IsTrimmed = true,
            Rival = rival is null || IsShort(rival) ? null : rival.Evidence,
        };
        bool isSettled = Sweeper.Run(q, Method, leg, isFresh: true);
        return isSettled ? Trim(q, Trimming.Rank(q, Problem), leg) : q;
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
