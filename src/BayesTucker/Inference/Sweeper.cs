namespace BayesTucker.Inference;

/// <summary>How far to take a posterior.</summary>
/// <param name="Stage">What the sweeps are reported as.</param>
/// <param name="Tolerance">The change in the bound per observed entry at which to stop.</param>
/// <param name="Sweeps">The most sweeps.</param>
/// <param name="Hold">The number of first sweeps for which the noise is held.</param>
internal readonly record struct Leg(FitStage Stage, double Tolerance, int Sweeps = int.MaxValue, int Hold = 0);

/// <summary>Runs the sweeps of one fit: it prunes, counts, reports and decides when to stop.</summary>
internal sealed class Sweeper(Problem problem, IProgress<FitProgress>? progress, CancellationToken cancellation)
{
    /// <summary>An inner solver may leave this share of the tolerance ungained.</summary>
    private const double InnerShare = 0.1;

    public int Iterations { get; private set; }

    public int Remaining => problem.Settings.MaxIterations - Iterations;

    /// <summary>Sweeps until the rank is steady and the bound has settled. False if the sweeps ran out first.</summary>
    public bool Run(Posterior q, IMethod method, Leg leg, bool isFresh = false)
    {
        double allowed = leg.Tolerance * problem.Data.Count;
        for (int sweep = 0; sweep < leg.Sweeps && Remaining > 0; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            bool isFirst = isFresh && sweep == 0, holdNoise = sweep < leg.Hold;
            if (!isFirst)
            {
                q.Prune();
            }

            q.Sweep(method, holdNoise, new Pace(Knob.D("INNER",InnerShare) * allowed, q.History.Count > 0 && sweep >= (isFresh ? Knob.I("FROM", 2) : 0) ? Knob.D("OM", 1) : 1));
            var before = isFirst ? default : q.History[^1];
            var now = Record(q, holdNoise ? FitStage.Starting : leg.Stage);
            bool isComparable = !isFirst && !holdNoise && before.Stage != FitStage.Starting && (now.Stage != FitStage.Exact || sweep > 0);
            if (isComparable && before.Rank.SequenceEqual(now.Rank) && Math.Abs(now.LowerBound - before.LowerBound) < allowed)
            {
                return true;
            }
        }

        return false;
    }

    private FitProgress Record(Posterior q, FitStage stage)
    {
        if (!double.IsFinite(q.Bound))
        {
            throw new ArithmeticException($"The lower bound is not finite after sweep {Iterations + 1}. Try a lower maximum rank or milder hyperpriors.");
        }

        double noise = problem.Data.Scale / Math.Sqrt(q.Noise.Estimate / (problem.Weights?.Unit ?? 1));
        var record = new FitProgress(++Iterations, stage, Array.AsReadOnly(q.Rank), q.Bound, noise);
        q.History.Add(record);
        progress?.Report(record);
        return record;
    }
}
