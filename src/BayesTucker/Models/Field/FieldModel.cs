using BayesTucker.Analysis;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Tensors;

namespace BayesTucker.Field;

/// <summary>Kriging over two or three ordered modes, in which the cells of a tile share their neighbours and one solve.</summary>
internal sealed class FieldModel(FieldSettings settings) : INeighbourModel
{
    public const string Word = "field";

    /// <summary>The targets of a large tile go in batches that keep their covariances in the cache.</summary>
    private const int Batch = 128;

    public FieldSettings Settings => settings;

    public string Description
    {
        get
        {
            var (layout, local) = (settings.Layout, settings.Mixture.Kernels.Length - 1);
            return $"kriging along modes {string.Join(", ", layout.Axes.SkipLast(1))} and {layout.Axes[^1]}"
                + (layout.ChannelMode is { } mode ? $" with mode {mode} as channels" : "")
                + $", from {settings.Neighbourhood.Count} neighbours"
                + (local > 0 ? ", adapted to the local direction" : "");
        }
    }

    public string Name => Word;

    /// <summary>Learns a model. A quick one is rough, and only shows whether the whole work is worth while.</summary>
    public static FieldModel Learn(DenseTensor training, FieldLayout layout, Workspace workspace, bool isQuick = false)
    {
        var grid = new FieldGrid(training, layout);
        var (metric, neighbourhood, mixture) = new FieldLearner(grid, workspace).Learn(isQuick);
        return new FieldModel(new FieldSettings(layout, grid.Units, metric, neighbourhood, mixture));
    }

    public void Write(NamedArrays arrays) => settings.Write(arrays);

    public bool Fits(int[] shape) => shape.Length == settings.Layout.Order
        && (settings.Layout.ChannelMode is not { } mode || shape[mode] == settings.Units.Centres.Length);

    /// <summary>The kernel is learnt from a fixed number of readings, so more of them change nothing.</summary>
    public INeighbourModel Relearn(DenseTensor data, Workspace workspace, bool isAfresh = false) =>
        settings.Layout.ChannelMode is not { } mode || (!isAfresh && Fits([.. data.Shape])) ? this : Learn(
            data, data.Shape[mode] <= FieldLayout.MostChannels
                ? settings.Layout : settings.Layout with { ChannelMode = null }, workspace);

    /// <summary>At a cell that holds a reading, the mean is that reading without its noise.</summary>
    public NeighbourMoments Predict(DenseTensor data, ReadOnlySpan<int> cells, Workspace workspace)
    {
        var (moments, units) = (NeighbourMoments.Of(cells.Length), settings.Units);
        var solvers = new MixtureKriging?[workspace.Workers.Count];
        ForEachTile(data, cells.ToArray(), workspace, (_, neighbours, batches, worker) =>
        {
            var solver = solvers[worker] ??= new MixtureKriging(settings.Mixture, settings.Metric);
            solver.Condition(neighbours);
            Span<double> centre = stackalloc double[Batch], spread = stackalloc double[Batch];
            foreach (var (members, targets) in batches)
            {
                solver.Predict(targets, centre, spread);
                for (int j = 0; j < members.Length; j++)
                {
                    int channel = targets.Sites[j].Channel;
                    double scale = units.Scales[channel];
                    moments.Means[members[j]] = units.Centres[channel] + (scale * centre[j]);
                    moments.Variances[members[j]] = scale * scale * spread[j];
                    moments.Noise[members[j]] = scale * scale * settings.Mixture.Whole.Noise[channel];
                }
            }
        });
        return moments;
    }

    public void DrawErrors(DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        double[] variance = Predict(data, cells, workspace).Variances;
        DrawStandardErrors(data, cells, random, errors, workspace);
        for (int i = 0; i < variance.Length; i++)
        {
            errors[i] *= Math.Sqrt(variance[i]);
        }
    }

    /// <summary>
    /// One joint draw of the errors, each over its standard deviation. It is the error of kriging a simulated field from the same
    /// places as the data, so it is correlated across a whole gap, and not only within a tile.
    /// </summary>
    public void DrawStandardErrors(
        DenseTensor data, ReadOnlySpan<int> cells, Random random, Span<double> errors, Workspace workspace)
    {
        var (field, drawn) = (new SimulatedField(settings.Mixture.Whole, random), new double[cells.Length]);
        var systems = new KrigingSystem?[workspace.Workers.Count];
        ForEachTile(data, cells.ToArray(), workspace, (replicate, neighbours, batches, worker) =>
        {
            var system = systems[worker] ??= new KrigingSystem();
            system.Condition(settings.Mixture.Whole, neighbours, field.At(replicate, neighbours));
            Span<double> mean = stackalloc double[Batch], variance = stackalloc double[Batch];
            foreach (var (members, targets) in batches)
            {
                system.Predict(targets, mean, variance);
                foreach (var (j, value) in field.At(replicate, targets, data).Index())
                {
                    drawn[members[j]] = (value - mean[j]) / Math.Sqrt(variance[j]);
                }
            }
        });
        drawn.CopyTo(errors);
    }

    private void ForEachTile(DenseTensor data, int[] cells, Workspace workspace, TileWork work)
    {
        var grid = new FieldGrid(data, settings.Layout, settings.Units);
        var index = new ReadingIndex(grid, settings.Metric, cells, workspace);
        var tiles = new Tiling(index, settings.Neighbourhood, cells).Cut();
        workspace.Workers.For(tiles.Count, (at, worker) =>
        {
            var (replicate, centre, members) = tiles[at];
            work(replicate, index.Around(replicate, centre, settings.Neighbourhood), members.Chunk(Batch)
                .Select(Targets), worker);
        });

        (int[], SiteList) Targets(int[] members)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            return (members, new SiteList(grid, Array.ConvertAll(members, at => cells[at])));
        }
    }

    private delegate void TileWork(
        int replicate, SiteList neighbours, IEnumerable<(int[] Members, SiteList Targets)> batches, int worker);
}
