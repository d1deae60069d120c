using BayesTucker.Kernels;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace BayesTucker.Field;

/// <summary>
/// Learns a kernel for each kind of place, as k-means learns centres: each group of readings goes to the kernel that explains it
/// best, and each kernel is refitted to its groups. The kernels start as the whole field's, squeezed in different directions.
/// </summary>
internal sealed class LocalKernels(ReadingIndex index, Workspace workspace)
{
    /// <summary>The readings that are needed: one in the middle of each group, and as many others for the test.</summary>
    public const int Seeds = 2 * 1000;

    /// <summary>In a plane these are 15° apart, and a kernel squeezed threefold is about as wide as that.</summary>
    private const int Directions = 12;
    private const double Squeeze = 3;

    /// <summary>The rounds, and the evaluations in each. More of either fits the groups better but predicts no better.</summary>
    private const int Rounds = 3, Steps = 6;

    /// <summary>With fewer groups a kernel has under twenty readings for each of its numbers, and is dropped.</summary>
    private const int FewestGroups = 20;

    /// <summary>A group's outer third only sets the level and slope about it.</summary>
    private const double Outer = 1.0 / 3;

    /// <summary>The standard errors by which local kernels must win, since each adds a solve to every tile.</summary>
    private const double ClearGain = 2;

    private static readonly Neighbourhood Group = new(47, 0.5), Test = new(63, 0.3);

    /// <summary>
    /// The mixture with local kernels if they predict left-out readings clearly better, and otherwise as it is.
    /// </summary>
    public KernelMixture Extend(KernelMixture whole, int[] seeds)
    {
        if (seeds.Length < Seeds)
        {
            return whole;
        }

        var mixture = Cluster(whole, [.. seeds.Take(Seeds / 2).Select(seed => index.Around(seed, Group))]);
        SiteList[] tests = [.. seeds.Skip(Seeds / 2).Select(seed => index.Around(seed, Test, leaveOut: true))];
        double[] gains =
            [.. Errors(whole, seeds[(Seeds / 2)..], tests).Zip(Errors(mixture, seeds[(Seeds / 2)..], tests), (a, b) => a - b)];
        var (gain, deviation) = gains.MeanStandardDeviation();
        return gain > ClearGain * deviation / Math.Sqrt(gains.Length) ? mixture : whole;
    }

    private KernelMixture Cluster(KernelMixture whole, SiteList[] groups)
    {
        var likelihood = new GroupLikelihood(Outer, KernelMixture.Freedom, workspace);
        (FieldKernel Kernel, double Count)[] kinds =
            [(whole.Whole, 1), .. Enumerable.Range(0, Directions).Select(k => (whole.Whole.Warped(Warp(k)), 1.0))];
        for (int round = 0; round < Rounds; round++)
        {
            double[][] losses = [.. kinds.Select(kind => likelihood.Losses(kind.Kernel, groups))];
            var members = Enumerable.Range(0, groups.Length).ToLookup(
                g => Enumerable.Range(0, kinds.Length).MinBy(k => losses[k][g] - Math.Log(kinds[k].Count)), g => groups[g]);
            kinds =
            [
                (whole.Whole, members[0].Count() + 1),
                .. members.Where(own => own.Key > 0 && own.Count() >= FewestGroups).OrderBy(own => own.Key)
                    .Select(own => (likelihood.Maximise(kinds[own.Key].Kernel, [.. own], Steps), own.Count() + 1.0)),
            ];
        }

        double total = kinds.Sum(kind => kind.Count);
        return whole with
        {
            Kernels = [.. kinds.Select(kind => kind.Kernel)],
            Shares =
            [.. kinds.Select(kind => kind.Count / total)]
        };
    }

    /// <summary>
    /// Shortens the range along one direction and lengthens it across. The directions are even in the field's metric.
    /// </summary>
    private MatrixView Warp(int k)
    {
        // In three dimensions, a golden-angle spiral covers the half sphere.
        int axes = index.Grid.Axes;
        double height = axes == 2 ? 0 : (k + 0.5) / Directions, width = Math.Sqrt(1 - (height * height));
        double angle = Math.PI * k * (axes == 2 ? 1.0 / Directions : 3 - Math.Sqrt(5));
        var normal = Vector<double>.Build.Dense([width * Math.Cos(angle), width * Math.Sin(angle), height]).SubVector(0, axes);
        var metric = Matrix<double>.Build.Dense(axes, axes, (i, j) => index.Metric.Factor[i, j]);
        var squeeze = Matrix<double>.Build.DenseIdentity(axes) + ((Squeeze - 1) * normal.OuterProduct(normal));
        return new MatrixView((metric * squeeze * metric.Inverse() / 2).ToRowMajorArray(), 0, axes, axes);
    }

    /// <summary>Absolute errors, since a few edges would decide a comparison of squares.</summary>
    private double[] Errors(KernelMixture mixture, int[] cells, SiteList[] neighbours)
    {
        var (errors, solvers) = (new double[cells.Length], new MixtureKriging?[workspace.Workers.Count]);
        workspace.Workers.For(cells.Length, (at, worker) =>
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var (solver, target) = (solvers[worker] ??= new(mixture, index.Metric), new SiteList(index.Grid, [cells[at]]));
            solver.Condition(neighbours[at]);
            solver.Predict(target, errors.AsSpan(at, 1), stackalloc double[1]);
            errors[at] = Math.Abs(errors[at] - target.Values[0]);
        });
        return errors;
    }
}
