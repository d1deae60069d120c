using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker;

public sealed partial class TuckerModel
{
    /// <summary>
    /// Random tensors from the posterior, made one at a time. Unlike error bars, they show how entries vary together.
    /// </summary>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    public IEnumerable<DenseTensor> Draw(int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return Series();

        IEnumerable<DenseTensor> Series()
        {
            var sampler = new Sampler(Fitted, seed, uncertainty);
            for (int k = 0; k < count; k++)
            {
                yield return Compute(sampler.Next);
            }
        }
    }

    /// <summary>Joint draws of some entries: an array for each draw, with a value for each entry.</summary>
    /// <param name="indices">The entries, each with one number per mode.</param>
    /// <param name="count">The number of draws.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    /// <param name="uncertainty">Whether noise is added.</param>
    public double[][] Draw(
        IReadOnlyList<int[]> indices, int count, int seed = 0, Uncertainty uncertainty = Uncertainty.Observation)
    {
        ArgumentNullException.ThrowIfNull(indices);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var (entries, sampler) = (EntryList.Of(indices, Sizes), new Sampler(Fitted, seed, uncertainty));
        using var workspace = NewWorkspace();
        return [.. Enumerable.Range(0, count).Select(_ => sampler.Next(workspace, entries))];
    }

    /// <summary>Multiple imputation: copies of the data in which each NaN is replaced by a draw, noise included.</summary>
    /// <param name="data">A tensor of the model's shape.</param>
    /// <param name="count">The number of copies.</param>
    /// <param name="seed">Fixes the series. A larger count continues it.</param>
    public IEnumerable<DenseTensor> Impute(DenseTensor data, int count, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(data);
        Shapes.CheckSame(data.View.Shape, Sizes, "data");
        return Draw(count, seed).Select(draw =>
        {
            ObservedEntries.CopyTo(data.Values, draw.Storage);
            return draw;
        });
    }
}
