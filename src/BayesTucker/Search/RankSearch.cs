using BayesTucker.Inference;
using BayesTucker.Observations;
using BayesTucker.Posteriors;

namespace BayesTucker.Search;

/// <summary>
/// A whole fit. Pruning cannot be undone, so every trial starts with too many components and too little noise.
/// Dense complete data starts wide and prunes. Other data starts narrow, and widens for as long as the bound rises.
/// </summary>
internal abstract class RankSearch(Problem problem, RankLimits limits, Sweeper sweeper)
{
    /// <summary>The paper's start, τ = 1, lets most completions at 90% missing collapse to rank 1.</summary>
    protected const double FirstPrecision = 100;

    /// <summary>The most sweeps of a trial, and the most for which the first one holds its noise.</summary>
    protected const int TrialSweeps = 15, FirstHold = 5;

    /// <summary>The width at which each mode was stopped by a limit, or zero.</summary>
    private int[] _stoppedAt = [];

    protected Problem Problem => problem;

    protected RankLimits Limits => limits;

    protected Sweeper Sweeper => sweeper;

    protected Widening Widening { get; } = new(problem);

    protected SeparableMethod Method { get; } = new(problem.Data, problem.Workspace);

    protected ModeSettings[] Modes => problem.Modes;

    public static Fitted Fit(Problem problem, RankLimits limits, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        var sweeper = new Sweeper(problem, progress, cancellation);
        RankSearch search = problem.Data is DenseObservations dense && problem.Settings.StartingPoint is null
            ? new ShrinkingSearch(problem, dense, limits, sweeper)
            : new GrowingSearch(problem, limits, sweeper);
        var refine = new SweepPlan(FitStage.Refining, problem.Tolerance);
        var (q, converged) = search.Run(refine);
        (q, converged) = converged ? search.Finish(q, refine) : (q, false);
        if (problem.Options.Method == CompletionMethod.Exact && problem.Data is EntryObservations entries)
        {
            limits.Check(q.Rank, CompletionMethod.Exact);
            converged = sweeper.Run(q, new ExactMethod(entries, problem.Workspace), refine with { Stage = FitStage.Exact });
        }

        return q.Finish(sweeper.Iterations, converged, q.Rank.Zip(search._stoppedAt).Any(pair => pair.First == pair.Second));
    }

    /// <summary>Finds the rank, and ends with the plan <paramref name="refine"/>.</summary>
    protected abstract (Posterior Posterior, bool Converged) Run(SweepPlan refine);

    /// <summary>Remembers which of the widths that the limits last allowed were cut by them.</summary>
    protected void NoteLimits(int[] width) => _stoppedAt = [.. width.Select((r, n) => limits.WasCut[n] ? r : 0)];

    /// <summary>The better of a posterior and a short trial of its leading components.</summary>
    protected Posterior Trim(Posterior q, int[] rank, SweepPlan plan)
    {
        if (rank.SequenceEqual(q.Rank) || sweeper.Remaining < TrialSweeps)
        {
            return q;
        }

        var trial = new Posterior(problem, Trimming.Cut(q, rank, problem)) { History = [.. q.History] };
        sweeper.Run(trial, Method, plan with { Sweeps = TrialSweeps, HeldSweeps = 0, Incumbent = q.Evidence }, isFresh: true);
        return trial.Evidence > q.Evidence ? trial : q;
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
