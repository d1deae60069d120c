using BayesTucker.Datasets;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Families;

/// <summary>The slices that a model answers for, where the slices before them only inform it, as in a projection.</summary>
/// <param name="Mode">Their mode.</param>
/// <param name="First">The first of them.</param>
internal sealed record Tail(int Mode, int First)
{
    /// <summary>A shape with another size in the mode.</summary>
    public int[] Resized(IReadOnlyList<int> shape, int size) => [.. shape.Select((own, n) => n == Mode ? size : own)];

    /// <summary>The first slices of one tensor, followed by another. It is null if that is too large to hold.</summary>
    public DenseTensor? Join(DenseTensor earlier, DenseTensor later)
    {
        int[] shape = Resized(later.Shape, First + later.Shape[Mode]);
        if (Shapes.Cells(shape) > 2 * GapMask.MostCells)
        {
            return null;
        }

        var all = new ArrayBoxes(new double[Shapes.Length(shape)], shape);
        all.Write(BoxOf(shape, 0, First), Before(earlier).Storage);
        all.Write(BoxOf(shape, First, later.Shape[Mode]), later.Storage);
        return new DenseTensor(all.Storage, shape);
    }

    public DenseTensor Before(DenseTensor whole) => Slices(whole, 0, First);

    public DenseTensor Of(DenseTensor whole) => Slices(whole, First, whole.Shape[Mode] - First);

    private Box BoxOf(IReadOnlyList<int> shape, int first, int count) =>
        new(Resized(new int[shape.Count], first), Resized(shape, count));

    private DenseTensor Slices(DenseTensor tensor, int first, int count) =>
        new(new ArrayBoxes(tensor).Read(BoxOf(tensor.Shape, first, count)), Resized(tensor.Shape, count));
}
