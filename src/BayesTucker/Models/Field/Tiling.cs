using System.Numerics;

namespace BayesTucker.Field;

/// <summary>The cells asked for in one box of the grid, which share their neighbours and one solve.</summary>
/// <param name="Replicate">The first cell of their replicate.</param>
/// <param name="Centre">The middle of the box.</param>
/// <param name="Members">Their positions in the list of cells.</param>
internal readonly record struct Tile(int Replicate, Vector3 Centre, ArraySegment<int> Members);

/// <summary>
/// Halves the grid until the neighbours of each box's centre surround the whole box. So tiles are small among dense readings and
/// large deep in a gap. The boxes depend on the readings alone, not on the cells asked for.
/// </summary>
internal sealed class Tiling(ReadingIndex index, Neighbourhood neighbourhood, int[] cells)
{
    /// <summary>A ball this many times as wide as a tile may hold half of its neighbours.</summary>
    private const float Margin = 1.5f;

    /// <summary>Below this many places, a solve costs far more than the predictions that share it.</summary>
    private const int SmallestTile = 16;

    public List<Tile> Cut()
    {
        var (grid, tiles) = (index.Grid, new List<Tile>());
        foreach (var members in Enumerable.Range(0, cells.Length).GroupBy(at => grid.ReplicateOf(cells[at])))
        {
            Cut(members.Key, [0, 0, 0], [grid.Size(0), grid.Size(1), grid.Size(2)], members.ToArray(), tiles);
        }

        return tiles;
    }

    private void Cut(int replicate, int[] start, int[] size, ArraySegment<int> members, List<Tile> tiles)
    {
        if (members.Count == 0)
        {
            return;
        }

        var metric = index.Metric;
        double x = (size[0] - 1) / 2.0, y = (size[1] - 1) / 2.0, z = (size[2] - 1) / 2.0;
        var centre = metric.Place(start[0] + x, start[1] + y, start[2] + z);
        float[] reach = [metric.Place(x, 0, 0).Length(), metric.Place(0, y, 0).Length(), metric.Place(0, 0, z).Length()];
        float radius = new Vector3(reach).Length();
        if (size[0] * size[1] * size[2] <= SmallestTile
            || !index.IsCrowded(replicate, centre, Margin * radius, neighbourhood.Count / index.Grid.Channels / 2))
        {
            tiles.Add(new Tile(replicate, centre, members));
            return;
        }

        int axis = Array.IndexOf(reach, reach.Max()), half = size[axis] / 2, split = 0;
        for (int i = 0; i < members.Count; i++)
        {
            if (index.Grid.Index(cells[members[i]], axis) < start[axis] + half)
            {
                (members[split], members[i]) = (members[i], members[split]);
                split++;
            }
        }

        Cut(replicate, start, With(size, half), members[..split], tiles);
        Cut(replicate, With(start, start[axis] + half), With(size, size[axis] - half), members[split..], tiles);

        int[] With(int[] numbers, int value) => [.. numbers[..axis], value, .. numbers[(axis + 1)..]];
    }
}
