using BayesTucker.Tensors;

namespace BayesTucker.Observations;

/// <summary>A copy of the entries in the order that one kind of sum reads them.</summary>
internal abstract class EntryLayout(FibreTree tree)
{
    public FibreTree Tree { get; } = tree;

    /// <summary>The values, divided by the scale.</summary>
    public double[] Values { get; private set; } = [];

    /// <summary>The weights, or none if all are 1.</summary>
    public double[] Weights { get; private set; } = [];

    /// <summary>Each entry's number in the caller's list, or none if it is never needed.</summary>
    protected int[] Order { get; private set; } = [];

    /// <summary>The weights, with ones written out.</summary>
    public double[] WeightsOrOnes() => Weights.Length > 0 ? Weights : Elementwise.Ones(Values.Length);

    /// <summary>Takes weights that are in the caller's order.</summary>
    public void SetWeights(double[] weights)
    {
        Weights = Weights.Length > 0 ? Weights : new double[weights.Length];
        CoordinateSort.Reorder(weights, Order, Weights);
    }

    protected void SetValues(SparseTensor entries, int[] order, double scale, bool keepOrder)
    {
        (Values, Order) = (CoordinateSort.Reorder(entries.Storage, order), keepOrder ? order : []);
        Elementwise.Divide(Values, scale > 0 ? scale : 1);
    }
}
