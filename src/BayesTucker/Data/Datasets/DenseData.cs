using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Datasets;

/// <summary>Data with a value for every cell, which is NaN in a gap.</summary>
/// <param name="Cells">The values.</param>
/// <param name="Team">The processes that share it. Each takes a run of the outermost mode.</param>
internal sealed record DenseData(IBoxSource Cells, Team Team) : Dataset(Cells.Shape, Team)
{
    /// <summary>The entries' weights, if they lie beside the data and not in the options.</summary>
    public IBoxSource? Weights { get; init; }

    /// <summary>The slices of mode 0 that this member can read, if it cannot read all.</summary>
    public (int First, int Count)? OwnSlices { get; init; }

    /// <summary>True if slabs that fit in memory may be read once and kept.</summary>
    public bool MayHold { get; init; } = true;

    /// <summary>True if slabs are taken with the modes in reverse order, because only then is each one run of bytes.</summary>
    public bool IsReversed => Cells.IsColumnMajor;

    /// <summary>This member's slabs of the cells or of their weights. An array is read where it lies.</summary>
    /// <param name="source">The cells or the weights.</param>
    /// <param name="memory">The bytes that a pass may use.</param>
    public Slabs Slabs(IBoxSource source, double memory = double.PositiveInfinity)
    {
        source = IsReversed ? source.Reversed : source;
        var (first, count) = OwnSlices ?? EntryRedistribution.EvenRange(source.Shape[0], Team.Member, Team.Size);
        if (source is ArrayBoxes array)
        {
            return new ArraySlabs(array.Slab(first, count), array.Shape, first);
        }

        BoxSlabs.CheckSlices(source.Shape, 0, memory);
        return new BoxSlabs(source, (first, count), memory);
    }

    public override void ForEach(EntryVisitor visit)
    {
        using var workspace = new Workspace(threads: 1);
        var slabs = Slabs(Cells);
        int[] index = [slabs.First, .. new int[Shape.Length - 1]], given = new int[Shape.Length];
        bool isReversed = IsReversed;
        new SlabScans(slabs, workspace, Cancellation).ForEach((slab, _) =>
        {
            foreach (double value in slab.Span)
            {
                if (!double.IsNaN(value))
                {
                    visit(isReversed ? Shapes.Reverse(index, given) : index, value);
                }

                Shapes.Advance(index, slabs.Shape);
            }
        });
    }

    public override Dataset Map(EntryMap map) => this with { Cells = new MappedBoxes(Cells, map) };

    public override IBoxSource Boxes(int mode) => Cells;
}
