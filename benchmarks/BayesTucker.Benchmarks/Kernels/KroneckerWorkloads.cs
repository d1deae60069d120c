using BayesTucker.Benchmarks.Fits;
using BayesTucker.FullRank;
using BayesTucker.Kernels;
using BayesTucker.Preparing;

namespace BayesTucker.Benchmarks.Kernels;

/// <summary>The hot loops of the model at full rank. Each call starts from the same state, and so does the same work.</summary>
internal static class KroneckerWorkloads
{
    private const int Side = 48, Rank = 12;
    private const double Observed = 0.8;

    private static readonly Shrinkage Shrinkage = new(KroneckerTrial.FirstStrength);

    public static IReadOnlyList<Workload> All { get; } =
    [
        AfterOneSweep("product with the precision", (data, state, workspace) =>
        {
            using var scope = workspace.Scope();
            var system = new GapSystem(state.Covariance, data.Gaps, workspace);
            system.TimesPrecision(system.Filled(data.Values, state.Fill));
        }),
        AfterOneSweep("fill and sweep", (data, state, workspace) =>
            new KroneckerLearner(data, state, 0, workspace).Sweep(Shrinkage)),
        AfterOneSweep("fill and variances", (data, state, workspace) => KroneckerPosterior.Solve(data, state, 0, workspace)),
    ];

    private static Workload AfterOneSweep(string name, Action<FoldedTensor, KroneckerState, Workspace> run) =>
        new($"Kronecker {name}, {Side}³", 0, () =>
        {
            using var own = new Workspace(1);
            var readings = Cubes.Dense(Side, Rank, Observed);
            var data = new FoldedTensor(readings, Preparation.None, Folding.Of(readings, []));
            var learner = new KroneckerLearner(data, null, 0, own);
            learner.Sweep(Shrinkage);
            return workspace => run(data, learner.State, workspace);
        });
}
