using BayesTucker.Kernels;
using BayesTucker.Tensors;
using MathNet.Numerics.Random;

namespace BayesTucker.FullRank;

/// <summary>A covariance, and the gaps' mean under it.</summary>
internal sealed record KroneckerState(KroneckerSum Covariance, double[] Fill);

/// <summary>
/// Stochastic EM. A sweep draws the fill's error, improves each mode from the filled tensor and that draw, and fills the gaps
/// again. Both solves go on from the last sweep's, so they converge along with the covariance and each takes only a few steps.
/// </summary>
internal sealed class KroneckerLearner
{
    /// <summary>
    /// The solves from a start, and those that go on from the last sweep's. A rough draw serves as well as an exact one.
    /// </summary>
    private static readonly SolveEffort FirstEffort = new(20, 1e-4), Effort = new(12, 1e-4), DrawEffort = new(5, 1e-2);

    private readonly FoldedTensor _data;
    private readonly Workspace _workspace;
    private readonly Random _random;
    private readonly double[] _errors;
    private bool _hasDrawn;

    /// <summary>Starts from a covariance and a fill, or from nothing.</summary>
    public KroneckerLearner(FoldedTensor data, KroneckerState? start, int seed, Workspace workspace)
    {
        (_data, _workspace, _errors) = (data, workspace, new double[data.Gaps.Length]);
        _random = new Xoshiro256StarStar(seed, threadSafe: false);
        start ??= new(KroneckerSum.Start(data.Shape, data.Folding.Roles, workspace), new double[data.Gaps.Length]);
        State = Filled(start.Covariance, start.Fill, FirstEffort);
    }

    public KroneckerState State { get; private set; }

    /// <summary>The latest draw of the gaps' errors.</summary>
    public double[] Errors => _errors;

    /// <summary>Takes one sweep.</summary>
    /// <param name="shrinkage">The shrinkage.</param>
    /// <param name="isLearnt">Whether a mode is improved. Without it, all are.</param>
    /// <returns>A function that gives the result of the same sweep under another shrinkage.</returns>
    public Func<Shrinkage, KroneckerState> Sweep(Shrinkage shrinkage, Predicate<int>? isLearnt = null)
    {
        var (before, roles) = (State, _data.Folding.Roles);
        var learnt = new (MatrixView Signal, MatrixView Noise)?[roles.Length];
        var covariance = before.Covariance;
        using (_workspace.Scope())
        {
            var whitened = Whitened();
            var related = Enumerable.Range(0, roles.Length).Where(n => roles[n] != ModeRole.Independent);
            foreach (int n in related.Where(n => isLearnt?.Invoke(n) != false))
            {
                learnt[n] = CovarianceStep.Improve(covariance, whitened, n, _workspace);
                var next = shrinkage.Apply(learnt[n]!.Value, roles[n], _data.ObservedCount, _workspace);
                var change = new MatrixView[roles.Length];
                using (_workspace.Scope())
                {
                    change[n] = _workspace.Multiply(next.Whiten, covariance.Colour[n]);
                    Array.ForEach(whitened, tensor => _workspace.MultiplyInPlace(tensor, change));
                }

                covariance = covariance.With(n, next);
            }
        }

        State = Filled(covariance, before.Fill, Effort);
        return other => Filled(
            new([.. learnt.Select((own, n) =>
                own is { } factors ? other.Apply(factors, roles[n], _data.ObservedCount, _workspace) : covariance.Modes[n])]),
            before.Fill,
            Effort);
    }

    /// <summary>Goes on from another result of the last sweep.</summary>
    public void Take(KroneckerState state) => State = state;

    /// <summary>W times the filled tensor, and times a new draw of its error, in scratch.</summary>
    private TensorView[] Whitened()
    {
        var covariance = State.Covariance;
        TensorView[] tensors = [.. Enumerable.Range(0, _errors is [] ? 1 : 2).Select(_ => _workspace.Tensor(_data.Shape))];
        if (_errors is not [])
        {
            using var scope = _workspace.Scope();
            var effort = _hasDrawn ? DrawEffort : DrawEffort with { Steps = FirstEffort.Steps };
            new GapSystem(covariance, _data.Gaps, _workspace).Draw(_random, _errors, effort);
            _hasDrawn = true;
        }

        foreach (var (k, tensor) in tensors.Index())
        {
            _data.Write(k == 0, k == 0 ? State.Fill : _errors, tensor.Span);
            _workspace.MultiplyInPlace(tensor, covariance.Whiten);
        }

        return tensors;
    }

    private KroneckerState Filled(KroneckerSum covariance, double[] start, SolveEffort effort)
    {
        using var scope = _workspace.Scope();
        double[] fill = [.. start];
        if (fill is not [])
        {
            new GapSystem(covariance, _data.Gaps, _workspace).Fill(_data.Values, fill, effort);
        }

        return new(covariance, fill);
    }
}
