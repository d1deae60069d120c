using BayesTucker.Inference;

namespace BayesTucker.Search;

/// <summary>Runs the sweeps of one fit: it prunes, counts, reports and decides when to stop.</summary>
internal sealed class Sweeper(Problem problem, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>Empirical: a trial that leads has won once a sweep adds less than this share to its lead.</summary>
    private const double SettledLead = 0.03;

    public int Iterations { get; private set; }

    /// <summary>The most sweeps, counted from the first.</summary>
    public int Cap { get; set; } = problem.Options.MaxIterations;

    public int Remaining => Cap - Iterations;

    /// <summary>Sweeps until the rank is steady and the bound has settled. False if they ended for another reason.</summary>
    /// <param name="q">The posterior.</param>
    /// <param name="method">Takes the likelihood's expectations.</param>
    /// <param name="plan">How far to go.</param>
    /// <param name="isFresh">True if the posterior has had no sweep yet.</param>
    public bool Run(Posterior q, IMethod method, SweepPlan plan, bool isFresh = false)
    {
        double allowed = plan.Tolerance * problem.Data.Count, gain = double.NaN;
        var step = StepControl.For(allowed);
        for (int sweep = 0, hold = plan.HeldSweeps; sweep < plan.Sweeps && Remaining > 0; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            FitProgress? last = isFresh && sweep == 0 ? null : q.History[^1];
            double[] weakest = Pruning.Weakest(q);
            if (last is not null)
            {
                Pruning.Prune(q, problem);
            }

            q.Sweep(method, holdNoise: sweep < hold, step);
            var now = Record(q, sweep < hold ? FitStage.Starting : plan.Stage);
            if (last is not { } before || !AreComparable(before.Stage, now.Stage))
            {
                continue;
            }

            double change = now.LowerBound - before.LowerBound;
            bool isFading = Pruning.IsFading(q, weakest, problem), isSteady = !isFading && before.Rank.SequenceEqual(q.Rank);
            bool isSettled = Math.Abs(change) < allowed && (isSteady || HasTail(q, plan));
            if (sweep < hold)
            {
                hold = isSettled ? 0 : hold;
                continue;
            }

            // Pruning makes the gains uneven, so the better of the last two stands for the rate.
            double rate = double.MaxNumber(change, gain);
            if (isSettled || IsDecided(q.Evidence - plan.Incumbent, rate, plan.Sweeps - sweep - 1, isFading))
            {
                return isSettled;
            }

            (step, gain) = (step.After(change, gain, allowed), change);
        }

        return false;
    }

    private bool HasTail(Posterior q, SweepPlan plan) => plan.IsTrimmed && !Trimming.Rank(q, problem).SequenceEqual(q.Rank);

    private static bool AreComparable(FitStage before, FitStage now) =>
        before == now || (before, now) is (FitStage.Searching, FitStage.Refining);

    /// <summary>Gains shrink from sweep to sweep, so a trial that could not catch up even at its present rate has lost.</summary>
    private static bool IsDecided(double? lead, double gain, int sweepsLeft, bool isFading) =>
        lead < 0 ? lead + (gain * sweepsLeft) < 0 : gain < SettledLead * lead && !isFading;

    private FitProgress Record(Posterior q, FitStage stage)
    {
        if (!double.IsFinite(q.Bound))
        {
            throw new ArithmeticException(
                $"The lower bound is not finite after sweep {Iterations + 1}. Try a lower maximum rank or milder hyperpriors.");
        }

        double noise = problem.Data.Scale / Math.Sqrt(q.Noise.PerUnitWeight);
        var record = new FitProgress(++Iterations, stage, new IndexList(q.Rank), q.Bound, noise);
        q.History.Add(record);
        progress?.Report(record);
        return record;
    }
}
