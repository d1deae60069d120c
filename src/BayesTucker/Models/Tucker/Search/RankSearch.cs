using BayesTucker.Inference;
using BayesTucker.Posteriors;

namespace BayesTucker.Search;

/// <summary>
/// A whole fit. Pruning cannot be undone, so every trial starts with too many components and too little noise.
/// Dense complete data starts wide and prunes. Other data starts narrow, and widens for as long as the bound rises.
/// </summary>
internal abstract class RankSearch(Problem problem, RankLimits limits, Sweeper sweeper)
{
    /// <summary>Empirical: the paper's start, τ = 1, lets most completions at 90% missing collapse to rank 1.</summary>
    protected const double FirstPrecision = 100;

    /// <summary>Empirical: the sweeps within which a trial shows its worth, and for which the first holds its noise.</summary>
    protected const int TrialSweeps = 15, FirstHeldSweeps = 5;

    /// <summary>Empirical: bounded components creep long after their error is steady, with or without gaps.</summary>
    private const double NonNegativeTolerance = 1e-5;

    protected Problem Problem => problem;

    protected RankLimits Limits => limits;

    protected Sweeper Sweeper => sweeper;

    protected Widening Widening { get; } = new(problem);

    protected SeparableMethod Method { get; } = new(problem.Data, problem.Workspace);

    protected ModeSettings[] Modes => problem.Modes;

    public static Fitted Fit(Problem problem, RankLimits limits, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        // A non-negative fit takes its rank from a free one, which gets half of the sweeps.
        int most = problem.Options.MaxIterations;
        var sweeper = new Sweeper(problem, progress, cancellation) { Cap = problem.Options.NonNegative ? (most + 1) / 2 : most };
        RankSearch search = problem.Data.Products is { } dense && problem.Settings.StartingPoint is null
            ? new ShrinkingSearch(problem, dense, limits, sweeper)
            : new GrowingSearch(problem, limits, sweeper);
        var refine = new SweepPlan(FitStage.Refining, problem.Tolerance);
        var (q, converged, widest) = search.Run(refine);
        (q, converged) = converged ? search.Finish(q, refine) : (q, false);
        if (problem.Options.Method == CompletionMethod.Exact && problem.Data.WeightSums is { } sums)
        {
            limits.Check(q.Rank, CompletionMethod.Exact);
            var exact = new ExactMethod(problem.Data, sums, problem.Workspace);
            converged = sweeper.Run(q, exact, refine with { Stage = FitStage.Exact });
        }

        if (problem.Options.NonNegative)
        {
            sweeper.Cap = Math.Max(most, sweeper.Iterations + 1);
            q = new Posterior(problem, NonNegativeStart.Of(q, problem)) { History = q.History };
            var plan =
                refine with { HeldSweeps = FirstHeldSweeps, Tolerance = problem.Options.Tolerance ?? NonNegativeTolerance };
            converged = sweeper.Run(q, search.Method, plan, isFresh: true);
        }

        return q.Finish(sweeper.Iterations, converged, widest.IsReachedBy(q.Rank));
    }

    /// <summary>Finds the rank and refines the posterior. It also returns what the limits allowed its last start.</summary>
    protected abstract (Posterior Posterior, bool Converged, AllowedRank Widest) Run(SweepPlan refine);

    /// <summary>The trial if it leads by more than a margin, and otherwise the incumbent, whose weights then return.</summary>
    protected static Posterior Better(Posterior incumbent, Posterior trial, double margin = 0)
    {
        var better = trial.Evidence > incumbent.Evidence + margin ? trial : incumbent;
        better.Noise.Weights?.Apply();
        return better;
    }

    /// <summary>The better of a posterior and a short trial of its leading components.</summary>
    protected Posterior Trim(Posterior q, int[] rank, SweepPlan plan)
    {
        if (rank.SequenceEqual(q.Rank) || sweeper.Remaining < TrialSweeps)
        {
            return q;
        }

        var trial = new Posterior(problem, Trimming.Cut(q, rank, problem)) { History = [.. q.History] };
        sweeper.Run(trial, Method, plan with { Sweeps = TrialSweeps, HeldSweeps = 0, Incumbent = q.Evidence }, isFresh: true);
        return Better(q, trial);
    }

    /// <summary>Tries each mode without its weak tail, and refines what wins.</summary>
    private (Posterior Posterior, bool Converged) Finish(Posterior found, SweepPlan refine)
    {
        var q = found;
        for (int n = 0; n < Modes.Length; n++)
        {
            int[] rank = q.Rank;
            rank[n] = Trimming.Rank(q, problem)[n];
            q = Trim(q, rank, refine);
        }

        return (q, q == found || sweeper.Run(q, Method, refine));
    }
}
