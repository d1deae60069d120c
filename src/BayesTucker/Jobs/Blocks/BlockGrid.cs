using System.Globalization;
using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Blocks;

/// <summary>The blocks of a tensor, numbered in row-major order. They depend on the shape and the options alone.</summary>
internal sealed class BlockGrid
{
    /// <summary>The most entries of a block whose size is chosen here. It and the next were set on the BrainWeb scan.</summary>
    private const double AutomaticCells = 40 * 40 * 40;

    /// <summary>The share of such a block that it has in common with each neighbour.</summary>
    private const double AutomaticOverlap = 0.15;

    /// <summary>Its longest side. A longer one needs a higher rank, and the time per entry grows as the square of that.</summary>
    private const int LongestSide = 128;

    /// <summary>The summaries of more blocks than this would take gigabytes.</summary>
    private const int MostBlocks = 1 << 24;

    private readonly int[] _counts;

    public BlockGrid(int[] shape, BlockOptions options)
    {
        IsAutomatic = options.Size is null;
        int[] size = PerMode(options.Size, shape.Length, "size", least: 1) ?? AutomaticSize(shape);
        int[] overlap = PerMode(options.Overlap, shape.Length, "overlap", least: 0)
            ?? Array.ConvertAll(size, length => IsAutomatic ? (int)(AutomaticOverlap * length) : 0);
        for (int n = 0; n < shape.Length; n++)
        {
            if (size[n] < shape[n] && overlap[n] > size[n] / 2)
            {
                throw new ArgumentException(
                    $"The overlap of mode {n} is {overlap[n]}. It can be at most half of the block's size, {size[n]}.");
            }
        }

        double count = shape.Select((length, n) => Math.Ceiling((double)length / size[n])).Aggregate((a, b) => a * b);
        CheckCount(count);
        Axes = [.. shape.Select((length, n) => new Axis(length, size[n], overlap[n]))];
        _counts = Array.ConvertAll(Axes, axis => axis.Count);
        Count = CheckCount(Shapes.Cells(_counts));
    }

    public Axis[] Axes { get; }

    public int Count { get; }

    /// <summary>True if the size was chosen here.</summary>
    public bool IsAutomatic { get; }

    /// <summary>The size of the largest block.</summary>
    public int[] Size => Array.ConvertAll(Axes, axis => axis.Size);

    public int[] Overlap => Array.ConvertAll(Axes, axis => axis.Overlap);

    /// <summary>The block's piece of each mode.</summary>
    public int[] Pieces(int block) => Shapes.IndexAt(block, _counts);

    /// <summary>The entries that a block is fitted to.</summary>
    public Box Fitted(int block) => BoxOf([.. Pieces(block).Select((piece, n) => Axes[n].Fitted(piece))]);

    /// <summary>The entries that a block owns. These boxes cover the tensor once.</summary>
    public Box Owned(int block) => BoxOf([.. Pieces(block).Select((piece, n) => Axes[n].Owned(piece))]);

    /// <summary>The blocks that one member of a team takes: every k-th.</summary>
    public int[] ShareOf(Team team) => [.. Enumerable.Range(0, Count).Where(block => block % team.Size == team.Member)];

    /// <summary>The blocks that were fitted to a part of a box, in rising order.</summary>
    public IEnumerable<int> Meeting(Box box)
    {
        IEnumerable<int> found = [0];
        foreach (var (n, axis) in Axes.Index())
        {
            int[] pieces = [.. axis.Meeting(box.Start[n], box.Size[n])];
            found = found.SelectMany(_ => pieces, (head, piece) => (head * _counts[n]) + piece);
        }

        return found;
    }

    private static Box BoxOf((int Start, int Size)[] ranges) =>
        new(Array.ConvertAll(ranges, range => range.Start), Array.ConvertAll(ranges, range => range.Size));

    /// <summary>As near to a cube as the shape allows: short modes stay whole, and leave more to the others.</summary>
    private static int[] AutomaticSize(int[] shape)
    {
        int[] size = new int[shape.Length];
        double cells = AutomaticCells;
        foreach (var (done, n) in Enumerable.Range(0, shape.Length).OrderBy(n => shape[n]).Index())
        {
            double side = Math.Pow(cells, 1.0 / (shape.Length - done));
            size[n] = Math.Clamp((int)Math.Round(side), 1, Math.Min(shape[n], LongestSide));
            cells /= size[n];
        }

        return size;
    }

    private static int[]? PerMode(IReadOnlyList<int>? values, int order, string name, int least)
    {
        if (values is null)
        {
            return null;
        }

        if (values.Count != 1 && values.Count != order)
        {
            throw new ArgumentException(
                $"The block {name} has {values.Count} numbers. Give one, or one for each of the {order} modes.");
        }

        return values.Min() >= least
            ? [.. Enumerable.Range(0, order).Select(n => values[values.Count == 1 ? 0 : n])]
            : throw new ArgumentException($"The block {name} is {values.Min()}. It must be at least {least}.");
    }

    private static int CheckCount(double count) => count <= MostBlocks ? (int)count : throw new ArgumentException(string.Create(
        CultureInfo.InvariantCulture, $"That makes {count:N0} blocks, and the limit is {MostBlocks:N0}. Use larger ones."));
}
