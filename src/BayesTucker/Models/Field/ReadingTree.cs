using System.Numerics;

namespace BayesTucker.Field;

/// <summary>
/// A k-d tree of one channel's readings. Each node holds the reading nearest to the middle of its box, so the upper nodes are a
/// thinned copy of the data. A reading's spacing is its distance from those above it: the scale at which it adds something new.
/// </summary>
internal sealed class ReadingTree
{
    // A node comes first in its range, and is followed by its two halves.
    private readonly Node[] _nodes;

    public ReadingTree(FieldGrid grid, FieldMetric metric, int replicate, int channel)
    {
        _nodes = [.. grid.Readings(replicate, channel)
            .Select(cell => new Node { Cell = cell, Place = metric.Place(grid.SiteOf(cell)), Spacing = float.MaxValue })];
        Build(0, _nodes.Length);
    }

    /// <summary>
    /// Adds the readings with the least distance / spacing^thinning. Without thinning they are the nearest. With it they grow
    /// sparser with distance, and so reach across a gap and to every side of it.
    /// </summary>
    public void Find(
        Vector3 centre, int count, float thinning, PriorityQueue<int, float> queue, List<(float Distance, int Cell)> found)
    {
        // The queue holds subtrees by a bound on their best reading, and single readings as complements.
        queue.Clear();
        Offer(0, _nodes.Length);
        while (count > 0 && queue.TryDequeue(out int at, out _))
        {
            ref var node = ref _nodes[at < 0 ? ~at : at];
            float distance = Vector3.Distance(centre, node.Place);
            if (at < 0)
            {
                found.Add((distance, node.Cell));
                count--;
                continue;
            }

            queue.Enqueue(~at, distance * MathF.Exp(-thinning * node.Spacing));
            Offer(at + 1, node.Middle);
            Offer(node.Middle, node.End);
        }

        void Offer(int start, int end)
        {
            if (start < end)
            {
                ref var node = ref _nodes[start];
                float nearest = Math.Max(Vector3.Distance(centre, node.Place) - node.Radius, 0);
                queue.Enqueue(end - start == 1 ? ~start : start, nearest * MathF.Exp(-thinning * node.WidestSpacing));
            }
        }
    }

    /// <summary>The number of readings in a ball. Counting stops once it passes the limit.</summary>
    public int Count(Vector3 centre, float radius, int limit)
    {
        int count = 0;
        for (int at = 0; at < _nodes.Length && count <= limit;)
        {
            ref var node = ref _nodes[at];
            float distance = Vector3.Distance(centre, node.Place);
            bool inside = distance + node.Radius <= radius, outside = distance - node.Radius > radius;
            count += inside ? node.End - at : distance <= radius ? 1 : 0;
            at = inside || outside ? node.End : at + 1;
        }

        return count;
    }

    /// <summary>Returns the widest spacing in the range.</summary>
    private float Build(int start, int end)
    {
        var nodes = _nodes.AsSpan(start..end);
        if (nodes.IsEmpty)
        {
            return 0;
        }

        var (low, high) = (nodes[0].Place, nodes[0].Place);
        foreach (ref var node in nodes)
        {
            (low, high) = (Vector3.MinNative(low, node.Place), Vector3.MaxNative(high, node.Place));
        }

        Vector3 middle = (low + high) / 2, extent = high - low;
        var (central, least) = (0, float.MaxValue);
        for (int i = 0; i < nodes.Length; i++)
        {
            if (Vector3.DistanceSquared(nodes[i].Place, middle) is var distance && distance < least)
            {
                (central, least) = (i, distance);
            }
        }

        (nodes[0], nodes[central]) = (nodes[central], nodes[0]);
        ref var top = ref nodes[0];
        int axis = extent.X >= Math.Max(extent.Y, extent.Z) ? 0 : extent.Y >= extent.Z ? 1 : 2, split = 1;
        for (int i = 1; i < nodes.Length; i++)
        {
            float distance = Vector3.Distance(nodes[i].Place, top.Place);
            (top.Radius, nodes[i].Spacing) = (float.MaxNative(top.Radius, distance), float.MinNative(nodes[i].Spacing, distance));
            if (nodes[i].Place[axis] < middle[axis])
            {
                (nodes[split], nodes[i]) = (nodes[i], nodes[split]);
                split++;
            }
        }

        // Rounding can put a whole range on one side, and halving it keeps the tree shallow.
        (top.Middle, top.End) = (start + (split > 1 || extent[axis] > 1 ? split : (nodes.Length + 1) / 2), end);
        top.Spacing = MathF.Log(Math.Max(start == 0 ? top.Radius : top.Spacing, 1));
        return top.WidestSpacing = Math.Max(top.Spacing, Math.Max(Build(start + 1, top.Middle), Build(top.Middle, end)));
    }

    /// <summary>Once a node is built, its spacings are logarithms. The radius reaches every reading below it.</summary>
    private struct Node
    {
        public Vector3 Place;
        public float Spacing, WidestSpacing, Radius;
        public int Cell, Middle, End;
    }
}
