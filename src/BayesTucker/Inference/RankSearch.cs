using BayesTucker.Observations;
using BayesTucker.Posteriors;

namespace BayesTucker.Inference;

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

    protected ModeSettings[] Modes => problem.Settings.Modes;

    public static Fitted Fit(Problem problem, RankLimits limits, IProgress<FitProgress>? progress, CancellationToken cancellation)
    {
        var sweeper = new Sweeper(problem, progress, cancellation);
        RankSearch search = problem.Data is DenseObservations dense && problem.Settings.Guess is null
            ? new ShrinkingSearch(problem, dense, limits, sweeper)
            : new GrowingSearch(problem, limits, sweeper);
        var refine = new Leg(FitStage.Refining, problem.Tolerance);
        var (q, converged) = search.Run(refine);
        q = converged ? search.Trim(q, refine) : q;
        if (problem.Settings.Method == CompletionMethod.Exact && problem.Data is EntryObservations entries)
        {
            limits.Check(q.Rank, CompletionMethod.Exact);
            converged = sweeper.Run(q, new ExactMethod(entries, problem.Workspace), refine with { Stage = FitStage.Exact });
        }

        return q.Finish(sweeper.Iterations, converged, q.Rank.Zip(search._stoppedAt).Any(pair => pair.First == pair.Second));
    }

    /// <summary>Finds the rank, and ends with the leg <paramref name="refine"/>.</summary>
    protected abstract (Posterior Posterior, bool Converged) Run(Leg refine);

    /// <summary>Remembers which of the widths that the limits last allowed were cut by them.</summary>
    protected void NoteLimits(int[] width) => _stoppedAt = [.. width.Select((r, n) => limits.WasCut[n] ? r : 0)];

    private Posterior Trim(Posterior q, Leg refine)
    {
        for (int n = 0; n < Modes.Length; n++)
        {
            if (Trimming.Without(q, n, problem) is { } guess)
            {
                var trial = new Posterior(problem, guess) { History = [.. q.History] };
                bool converged = sweeper.Run(trial, Method, refine with { Sweeps = TrialSweeps }, isFresh: true);
                q = converged && trial.Evidence > q.Evidence ? trial : q;
            }
        }

        return q;
    }
}
