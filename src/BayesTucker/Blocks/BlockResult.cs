using BayesTucker.Tensors;

namespace BayesTucker;

/// <summary>The blended predictions of a fit in blocks. It is immutable.</summary>
public sealed class BlockResult
{
    internal BlockResult(DenseTensor mean, DenseTensor std, BlockSummary summary) => (Mean, Std, Summary) = (mean, std, summary);

    /// <summary>The predictive mean of every entry: the data, completed and denoised.</summary>
    public DenseTensor Mean { get; }

    /// <summary>The predictive standard deviation of every entry, noise included.</summary>
    public DenseTensor Std { get; }

    /// <summary>The blocks, their ranks and their noise level.</summary>
    public BlockSummary Summary { get; }

    /// <summary>A copy of the data in which each NaN is replaced by the predictive mean.</summary>
    /// <param name="data">A tensor of the fitted shape.</param>
    public DenseTensor Fill(DenseTensor data)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.View.Shape, Mean.View.Shape, "data");
        var filled = DenseTensor.FromView(Mean.View);
        ObservedEntries.CopyTo(data.Values, filled.Storage);
        return filled;
    }

    /// <inheritdoc/>
    public override string ToString() => Summary.ToString();
}
