using BayesTucker.Inference;

namespace BayesTucker.Search;

/// <summary>How far to take a posterior.</summary>
/// <param name="Stage">What the sweeps are reported as.</param>
/// <param name="Tolerance">The change in the bound per observed entry at which to stop.</param>
/// <param name="Sweeps">The most sweeps.</param>
/// <param name="HeldSweeps">The most first sweeps for which the noise is held.</param>
/// <param name="Incumbent">The evidence to beat. The plan then ends as soon as it is plain whether it will.</param>
/// <param name="IsTrimmed">True if a weak tail will be cut afterwards, so that the plan need not wait for it to die.</param>
internal readonly record struct SweepPlan(
    FitStage Stage, double Tolerance, int Sweeps = int.MaxValue, int HeldSweeps = 0,
    double? Incumbent = null, bool IsTrimmed = false);

/// <summary>Runs the sweeps of one fit: it prunes, counts, reports and decides when to stop.</summary>
internal sealed class Sweeper(Problem problem, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>A trial that leads its incumbent has won once a sweep adds less than this share to the lead.</summary>
    private const double Won = 0.03;

    public int Iterations { get; private set; }

    public int Remaining => problem.Options.MaxIterations - Iterations;

    /// <summary>Sweeps until the rank is steady and the bound has settled. False if the plan ended for another reason.</summary>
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
            if (last is not null)
            {
                q.Prune();
            }

            q.Sweep(method, holdNoise: sweep < hold, step);
            var now = Record(q, sweep < hold ? FitStage.Starting : plan.Stage);
            if (last is not { } before || !AreComparable(before.Stage, now.Stage))
            {
                continue;
            }

            double change = now.LowerBound - before.LowerBound;
            bool isSettled = Math.Abs(change) < allowed && (HasTail(q, plan) || IsSteady(q, before));
            if (sweep < hold)
            {
                hold = isSettled ? 0 : hold;
                continue;
            }

            // Pruning makes the gains uneven, so the better of the last two stands for the rate.
            int left = plan.Sweeps - sweep - 1;
            if (isSettled
                || (plan.Incumbent is { } incumbent && IsDecided(q, q.Evidence - incumbent, double.MaxNumber(change, gain), left)))
            {
                return isSettled;
            }

            (step, gain) = (step.After(change, gain, allowed), change);
        }

        return false;
    }

    private static bool IsSteady(Posterior q, FitProgress before) => before.Rank.SequenceEqual(q.Rank) && !q.IsLosingComponents;

    private bool HasTail(Posterior q, SweepPlan plan) => plan.IsTrimmed && !Trimming.Rank(q, problem).SequenceEqual(q.Rank);

    private static bool AreComparable(FitStage before, FitStage now) =>
        before == now || (before, now) is (FitStage.Searching, FitStage.Refining);

    /// <summary>Gains shrink from sweep to sweep, so a trial that could not catch up even at its present rate has lost.</summary>
    private static bool IsDecided(Posterior q, double lead, double gain, int sweepsLeft) =>
        lead < 0 ? lead + (gain * sweepsLeft) < 0 : gain < Won * lead && !q.IsLosingComponents;

    private FitProgress Record(Posterior q, FitStage stage)
    {
        if (!double.IsFinite(q.Bound))
        {
            throw new ArithmeticException(
                $"The lower bound is not finite after sweep {Iterations + 1}. Try a lower maximum rank or milder hyperpriors.");
        }

        double noise = problem.Data.Scale / Math.Sqrt(q.Noise.Estimate / (problem.Weights?.Unit ?? 1));
        var record = new FitProgress(++Iterations, stage, Array.AsReadOnly(q.Rank), q.Bound, noise);
        q.History.Add(record);
        progress?.Report(record);
        return record;
    }
}
