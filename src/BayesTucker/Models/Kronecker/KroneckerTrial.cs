using BayesTucker.HoldOuts;
using BayesTucker.Kernels;

namespace BayesTucker.FullRank;

/// <summary>
/// One run of the learner that is watched on the test entries. Those choose the shrinkage as the sweeps go on, and say when to
/// stop: with too little shrinkage the model comes to believe its own fills.
/// </summary>
internal sealed class KroneckerTrial
{
    /// <summary>The error is flat in the shrinkage, so that starts anywhere and moves by a large factor.</summary>
    public const double FirstStrength = 10, Factor = 4;

    /// <summary>A sweep gains if it takes this share off the squared error.</summary>
    private const double LeastGain = 0.005;

    /// <summary>
    /// The draws make the error move a little by chance, so the run ends only after so many sweeps without a gain.
    /// </summary>
    private const int Patience = 3;

    /// <summary>Other shrinkages are tried in one sweep of so many.</summary>
    private const int SweepsPerChoice = 2;

    private const int MostSweeps = 30;

    private readonly TrialScores _scores;
    private readonly KroneckerLearner _learner;
    private readonly Workspace _workspace;
    private readonly int[] _held;
    private readonly List<Shrinkage> _schedule = [];
    private readonly List<double> _losses = [];
    private Shrinkage _shrinkage;
    private double _direction = 1 / Factor;

    /// <summary>Starts a run on data in which the test entries are gaps.</summary>
    public KroneckerTrial(FoldedTensor data, TrialScores scores, bool hasWhiteNoise, int seed, Workspace workspace)
    {
        (Data, _scores, _workspace, _learner) = (data, scores, workspace, new KroneckerLearner(data, null, seed, workspace));
        _shrinkage = new(FirstStrength, hasWhiteNoise);
        var entries = scores.Tests.Entries;
        _held = [.. Enumerable.Range(0, entries.Count)
            .Select(e => Array.BinarySearch(data.Gaps, data.CellOf(entries.IndexOf(e))))];
        Best = (_learner.State, [], []);
    }

    public FoldedTensor Data { get; }

    /// <summary>The state with the least error so far, the shrinkage of each sweep that led to it, and its errors.</summary>
    public (KroneckerState State, Shrinkage[] Schedule, double[] Errors) Best { get; private set; }

    public double Loss => _scores.Loss.MeanSquare(Best.Errors);

    public int Sweeps => _losses.Count;

    /// <summary>The factor by which the last few sweeps lowered the least squared error.</summary>
    public double Progress => Sweeps <= Patience ? 0 : _losses.Min() / _losses[..^Patience].Min();

    public bool IsDone => Sweeps >= MostSweeps || !(Progress < 1 - LeastGain);

    public void Sweep()
    {
        var under = _learner.Sweep(_shrinkage);
        double[] errors = Errors(_learner.State);
        if (Sweeps % SweepsPerChoice == SweepsPerChoice - 1)
        {
            // The direction that helped last is tried first, and the other only if that does not help.
            foreach (double factor in new[] { _direction, 1 / _direction })
            {
                var other = _shrinkage with { Strength = factor * _shrinkage.Strength };
                var state = under(other);
                if (Errors(state) is var own && _scores.Loss.MeanSquare(own) < _scores.Loss.MeanSquare(errors))
                {
                    (_shrinkage, _direction, errors) = (other, factor, own);
                    _learner.Take(state);
                    break;
                }
            }
        }

        _schedule.Add(_shrinkage);
        _losses.Add(_scores.Loss.MeanSquare(errors));
        Best = Sweeps == 1 || _losses[^1] < Loss ? (_learner.State, [.. _schedule], errors) : Best;
    }

    /// <summary>
    /// The errors on the test. Undoing a transform needs variances, for which the lone ones are scaled to the draw.
    /// </summary>
    private double[] Errors(KroneckerState state)
    {
        using var scope = _workspace.Scope();
        double[] stds = new double[_held.Length];
        if (Data.Steps.Transform.Kind != ValueTransform.None)
        {
            var lone = new GapSystem(state.Covariance, Data.Gaps, _workspace).LoneVariances;
            double excess = Math.Max(_held.Average(g => _learner.Errors[g] * _learner.Errors[g] / lone[g]), 1);
            stds = Array.ConvertAll(_held, g => Data.Normalisation.Unit * Math.Sqrt(excess * lone[g]));
        }

        var entries = _scores.Tests.Entries;
        int[] index = new int[entries.Order];
        double[] means = [.. _held.Select((g, e) =>
            Data.Steps.Undo(entries.IndexOf(e, index), Data.Restore(Data.Gaps[g], state.Fill[g]), stds[e]).Mean)];
        return TestErrors.Of((means, []), _scores.Tests).Errors;
    }
}
