using System.Numerics;
using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>Chooses every setting of a field from a fixed number of small groups of its readings.</summary>
internal sealed class FieldLearner(FieldGrid grid, Workspace workspace)
{
    /// <summary>Groups for the whole field's kernel: some 20,000 readings, or several hundred for each of its numbers.</summary>
    private const int GroupCount = 300, GroupSize = 63;

    /// <summary>A group this thin holds every scale from adjacent readings to a good part of the field.</summary>
    private const double GroupThinning = 0.75;

    /// <summary>Evaluations of the likelihood: to find the metric roughly, and then the kernel.</summary>
    private const int RoughSteps = 25, FineSteps = 40;

    /// <summary>So many degrees of freedom that Student's t is Gaussian.</summary>
    private const double Gaussian = 1e9;

    /// <summary>The places at which neighbourhoods are compared. They are compared in pairs, so few are needed.</summary>
    private const int Probes = 100;

    /// <summary>The readings that tell a place's kind and scale: enough to give a variance to about a quarter.</summary>
    private const int LocalReadings = 48;

    /// <summary>The neighbours of a tile: one less than whole vectors, since the values take a row of each solve.</summary>
    private const int Count = 127;

    private static readonly double[] Thinnings = [0, 0.3, 0.5, 0.7];

    private readonly int[] _seeds = FieldGrid.Sample(grid.Values, LocalKernels.Seeds, gaps: false);

    public (FieldMetric Metric, Neighbourhood Neighbourhood, KernelMixture Mixture) Learn(bool isQuick)
    {
        var kernel = FieldKernel.Start(grid.Axes, grid.Channels);
        if (!grid.Units.Scales.Any(scale => scale > 0))
        {
            return (FieldMetric.Euclidean, new(Count, 0), new([kernel], [1], 1, [.. kernel.Noise]));
        }

        int[] gaps = FieldGrid.Sample(grid.Values, Probes, gaps: true);
        var likelihood = new GroupLikelihood(outer: 0, Gaussian, workspace);
        var index = Index(FieldMetric.Euclidean);
        kernel = likelihood.Maximise(kernel, Groups(GroupCount / 3), RoughSteps);
        index = Index(FieldMetric.Of(kernel, grid));
        if (isQuick)
        {
            return (index.Metric, new(GroupSize, GroupThinning / 2), new([kernel], [1], Bandwidth(index), [.. kernel.Noise]));
        }

        kernel = likelihood.Maximise(kernel, Groups(GroupCount), FineSteps);
        index = Index(FieldMetric.Of(kernel, grid));

        var neighbourhood = ChooseNeighbourhood(index, kernel, gaps.Length > 0 ? gaps : [.. _seeds.Take(Probes)]);
        var whole = new KernelMixture([kernel], [1], Bandwidth(index), UsualVariance(index, kernel));
        return (index.Metric, neighbourhood, new LocalKernels(index, workspace).Extend(whole, _seeds));

        ReadingIndex Index(FieldMetric metric) => new(grid, metric, _seeds.Concat(gaps), workspace);

        // In a small field, more groups would only repeat the same readings.
        SiteList[] Groups(int count) =>
            [.. _seeds.Take(Math.Min(count, 1 + (3 * _seeds.Length / GroupSize)))
                .Select(seed => index.Around(seed, new(GroupSize, GroupThinning)))];
    }

    /// <summary>The kernel itself says what a choice of neighbours leaves unknown in the real gaps.</summary>
    private Neighbourhood ChooseNeighbourhood(ReadingIndex index, FieldKernel kernel, int[] probes) => Thinnings
        .Select(thinning => new Neighbourhood(Count, thinning))
        .MinBy(choice => Variances(index, kernel, choice, probes).Average(Math.Log));

    private double[] UsualVariance(ReadingIndex index, FieldKernel kernel) =>
    [
        .. Enumerable.Range(0, grid.Channels)
            .Select(channel => _seeds.Where(seed => grid.ChannelOf(seed) == channel).Take(Probes).ToArray())
            .Select(probes => Variances(index, kernel, new(GroupSize, 0), probes).DefaultIfEmpty(1).Average()),
    ];

    /// <summary>The usual radius of <see cref="LocalReadings"/> readings.</summary>
    private double Bandwidth(ReadingIndex index)
    {
        double[] radii = [.. _seeds.Take(Probes).Select(Radius).Order()];
        return Math.Max(radii[radii.Length / 2], 1);

        double Radius(int seed) => index.Around(seed, new(LocalReadings, 0)).Sites is [var farthest, ..]
            ? Vector3.Distance(index.Metric.Place(farthest), index.Metric.Place(grid.SiteOf(seed)))
            : 0;
    }

    /// <summary>The variance at each cell, given the readings at other cells.</summary>
    private double[] Variances(ReadingIndex index, FieldKernel kernel, Neighbourhood neighbourhood, int[] cells)
    {
        var (variances, systems) = (new double[cells.Length], new KrigingSystem?[workspace.Workers.Count]);
        workspace.Workers.For(cells.Length, (at, worker) =>
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var (system, neighbours) = (systems[worker] ??= new(), index.Around(cells[at], neighbourhood, leaveOut: true));
            system.Condition(kernel, neighbours, neighbours.Values);
            system.Predict(new SiteList(grid, [cells[at]]), stackalloc double[1], variances.AsSpan(at, 1));
        });
        return variances;
    }
}
