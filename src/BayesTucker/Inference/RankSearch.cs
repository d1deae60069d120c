using BayesTucker.Observations;
using BayesTucker.Posteriors;

namespace BayesTucker.Inference;

/// <summary>
/// A whole fit. Pruning cannot be undone, so every trial starts with too many components and too little noise.
/// Dense complete data starts wide and prunes. Other data starts narrow, and widens for as long as the bound rises.
/// </summary>
internal sealed class RankSearch
{
    /// <summary>The paper's start, τ = 1, lets most completions at 90% missing collapse to rank 1.</summary>
    private const double FirstPrecision = 100;

    /// <summary>A trial is fitted to this tolerance, and the search ends when one gains less than the next per observed entry.</summary>
    private const double TrialTolerance = 1e-4, LeastGain = 1e-3;

    private const int TrialSweeps = 15, FirstHold = 5, TrialHold = 3, MostTrials = 12;

    private readonly Problem _problem;
    private readonly RankLimits _limits;
    private readonly Sweeper _sweeper;
    private readonly Widening _widening;
    private readonly SeparableMethod _method;

    /// <summary>The rank at which each mode was stopped by a limit, or zero.</summary>
    private int[] _stoppedAt = [];

    private RankSearch(Problem problem, RankLimits limits, Sweeper sweeper) =>
        (_problem, _limits, _sweeper, _widening, _method) =
        (problem, limits, sweeper, new Widening(problem), new SeparableMethod(problem.Data, problem.Workspace));

    private ModeSettings[] Modes => _problem.Settings.Modes;

    public static Fitted Fit(Problem problem, RankLimits limits, IProgress<FitProgress>? progress, CancellationToken cancellation) =>
        new RankSearch(problem, limits, new Sweeper(problem, progress, cancellation)).Fit();

    private Fitted Fit()
    {
        var refine = new Leg(FitStage.Refining, _problem.Tolerance);
        Posterior q;
        bool converged;
        if (_problem.Data is DenseObservations dense && _problem.Settings.Guess is null)
        {
            (q, converged) = Shrink(dense, refine);
        }
        else
        {
            q = Grow();
            converged = _sweeper.Run(q, _method, refine);
        }

        if (_problem.Settings.Method == CompletionMethod.Exact && _problem.Data is EntryObservations entries)
        {
            _limits.Check(q.Rank, CompletionMethod.Exact);
            converged = _sweeper.Run(q, new ExactMethod(entries, _problem.Workspace), refine with { Stage = FitStage.Exact });
        }

        return q.Finish(_sweeper.Iterations, converged, q.Rank.Zip(_stoppedAt).Any(pair => pair.First == pair.Second));
    }

    /// <summary>Prunes from a wide start, first on the compressed tensor. A mode that loses nothing starts again, twice as wide.</summary>
    private (Posterior Posterior, bool Converged) Shrink(DenseObservations data, Leg refine)
    {
        var start = new SpectralStart(_problem, data, _limits);
        for (int[] least = new int[Modes.Length]; ;)
        {
            var bases = start.Bases(least);
            int[] width = [.. bases.Select((basis, n) => Modes[n].FixedFactor?.Columns ?? basis.Columns)];
            NoteLimits(width);
            bool isRandom = _problem.Settings.Start == FactorStart.Random;
            var q = new Posterior(_problem, _widening.On(isRandom ? [.. width.Select((r, n) => _widening.RandomBasis(n, r))] : bases, FirstPrecision));

            // A smooth or fixed factor leaves the span of the leading singular vectors, so it needs the tensor itself.
            bool compresses = !isRandom && Modes.All(mode => !mode.IsSmooth && mode.FixedFactor is null);
            if (compresses)
            {
                var compressed = new SeparableMethod(new CompressedObservations(data, bases, _problem.Workspace), _problem.Workspace);
                _sweeper.Run(q, compressed, refine with { Stage = FitStage.Searching, Sweeps = (_sweeper.Remaining + 1) / 2 }, isFresh: true);
            }

            bool converged = _sweeper.Run(q, _method, refine with { Hold = isRandom ? FirstHold : 0 }, isFresh: !compresses);
            bool IsFull(int n) => q.Rank[n] == width[n] && width[n] < Modes[n].Limit && _stoppedAt[n] == 0;
            if (!Enumerable.Range(0, width.Length).Any(IsFull) || _sweeper.Remaining < TrialSweeps)
            {
                return (q, converged);
            }

            least = [.. width.Select((r, n) => IsFull(n) ? 2 * r : r)];
        }
    }

    private Posterior Grow()
    {
        var guess = _problem.Settings.Guess
            ?? _widening.First(Allowed(Modes.Select(_ => RankLimits.FirstWidth), null), FirstPrecision) with { Hold = FirstHold };
        var best = Try(guess, []);
        for (int trial = 0; trial < MostTrials || IsShort(best); trial++)
        {
            int[] rank = best.Rank, width = Array.ConvertAll(guess.Factors, factor => factor.Columns);
            bool hasRoom = rank.Where((r, n) => r == width[n] && r < Modes[n].Limit).Any() is false;
            if (!IsShort(best) && (_sweeper.Remaining < 2 * TrialSweeps || (hasRoom && _widening.IsResidualNoise(best))))
            {
                break;
            }

            guess = _widening.Widen(best, Allowed(rank.Select(r => r + Math.Max(4, (r + 1) / 2)), rank), Math.Max(4 * best.Noise.Precision, 10));
            var q = Try(guess with { Hold = TrialHold }, best.History);
            double gain = IsShort(best) ? double.PositiveInfinity : q.Evidence - best.Evidence;
            best = gain > 0 ? q : best;
            if (gain < LeastGain * _problem.Data.Count)
            {
                break;
            }
        }

        return best;
    }

    private Posterior Try(Guess guess, List<FitProgress> history)
    {
        var q = new Posterior(_problem, guess) { History = [.. history] };
        int sweeps = IsShort(q) ? Math.Clamp(_sweeper.Remaining - 1, 0, TrialSweeps) : TrialSweeps;
        _sweeper.Run(q, _method, new Leg(FitStage.Searching, Math.Max(TrialTolerance, _problem.Tolerance), sweeps, guess.Hold), isFresh: true);
        return q;
    }

    /// <summary>True while a mode is below the rank that the caller fixed.</summary>
    private bool IsShort(Posterior q) => Modes.Where((mode, n) => mode.IsRankFixed && q.Factors[n].Rank < mode.Limit).Any();

    /// <summary>A fixed rank is reached by growth too, unless the sweeps are about to run out.</summary>
    private int[] Allowed(IEnumerable<int> wish, int[]? least)
    {
        bool isLate = _sweeper.Remaining < 4 * TrialSweeps;
        int[] rank = _limits.Allow([.. wish.Select((r, n) => isLate && Modes[n].IsRankFixed ? Modes[n].Limit : r)], least);
        NoteLimits(rank);
        return rank;
    }

    private void NoteLimits(int[] width) => _stoppedAt = [.. width.Select((r, n) => _limits.WasCut[n] ? r : 0)];
}
