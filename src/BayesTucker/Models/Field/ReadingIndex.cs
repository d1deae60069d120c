using System.Numerics;
using BayesTucker.Kernels;

namespace BayesTucker.Field;

/// <summary>Which readings are a place's neighbours.</summary>
/// <param name="Count">How many, shared equally among the channels.</param>
/// <param name="Thinning">From 0 for the nearest readings to 1 for as many at every scale.</param>
internal readonly record struct Neighbourhood(int Count, double Thinning);

/// <summary>The readings of a field, arranged for finding neighbours.</summary>
internal sealed class ReadingIndex
{
    private readonly Dictionary<int, ReadingTree[]> _trees;

    /// <summary>Covers only the replicates that hold one of the given cells.</summary>
    public ReadingIndex(FieldGrid grid, FieldMetric metric, IEnumerable<int> cells, Workspace workspace)
    {
        (Grid, Metric) = (grid, metric);
        int[] replicates = [.. cells.Select(grid.ReplicateOf).Distinct()];
        var trees = _trees = replicates.ToDictionary(replicate => replicate, _ => new ReadingTree[grid.Channels]);
        workspace.Workers.For(replicates.Length * grid.Channels, (item, _) =>
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            var (at, channel) = Math.DivRem(item, grid.Channels);
            trees[replicates[at]][channel] = new ReadingTree(grid, metric, replicates[at], channel);
        });
    }

    public FieldGrid Grid { get; }

    public FieldMetric Metric { get; }

    /// <summary>The neighbours of a cell's place, without the cell itself if it is left out.</summary>
    public SiteList Around(int cell, Neighbourhood neighbourhood, bool leaveOut = false) =>
        Around(Grid.ReplicateOf(cell), Metric.Place(Grid.SiteOf(cell)), neighbourhood, leaveOut ? cell : -1);

    /// <summary>The neighbours of a place, the farthest first.</summary>
    public SiteList Around(int replicate, Vector3 centre, Neighbourhood neighbourhood, int without = -1)
    {
        var queue = new PriorityQueue<int, float>(2 * neighbourhood.Count);
        var found = new List<(float Distance, int Cell)>(neighbourhood.Count);
        foreach (var tree in _trees[replicate])
        {
            tree.Find(centre, neighbourhood.Count / Grid.Channels, (float)neighbourhood.Thinning, queue, found);
        }

        found.RemoveAll(reading => reading.Cell == without);
        int[] cells = [.. found.Select(reading => reading.Cell)];
        float[] keys = [.. found.Select(reading => -reading.Distance)];
        Array.Sort(keys, cells);
        return new SiteList(Grid, cells);
    }

    /// <summary>Whether any channel has more than so many readings in a ball.</summary>
    public bool IsCrowded(int replicate, Vector3 centre, float radius, int limit) =>
        Array.Exists(_trees[replicate], tree => tree.Count(centre, radius, limit) > limit);
}
