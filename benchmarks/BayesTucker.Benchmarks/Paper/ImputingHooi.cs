using BayesTucker.Classic;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Benchmarks.Paper;

/// <summary>HOOI that refills the gaps after each sweep: the usual masked Tucker. It is told the rank.</summary>
internal static class ImputingHooi
{
    /// <summary>It stops when a sweep lowers the misfit by less than this share.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>The low-rank estimate of every entry, the observed ones too.</summary>
    public static DenseTensor Complete(DenseTensor data, int[] rank, int? threads = null, int maxSweeps = 2000)
    {
        using var workspace = new Workspace(threads);
        var gaps = new Gaps(data);
        var filled = gaps.FilledWithMean();
        MatrixView[] factors =
            [.. rank.Select((count, n) => ModeSubspace.Of(workspace, filled.View, n, new Truncation(count)).Basis)];
        double misfit = double.PositiveInfinity;
        for (int sweep = 1; ; sweep++)
        {
            using var scope = workspace.Scope();
            var core = ClassicTucker.Sweep(workspace, filled.View, factors, CancellationToken.None);
            workspace.Multiply(core, factors, filled.View);
            (double previous, misfit) = (misfit, gaps.Restore(filled.Storage));
            if (previous - misfit <= Tolerance * misfit || sweep >= maxSweeps)
            {
                workspace.Multiply(core, factors, filled.View);
                return filled;
            }
        }
    }
}
