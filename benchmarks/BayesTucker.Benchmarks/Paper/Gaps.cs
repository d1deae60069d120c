namespace BayesTucker.Benchmarks.Paper;

/// <summary>What a method that works on a full array needs of a tensor with gaps.</summary>
internal sealed class Gaps(DenseTensor data)
{
    private readonly int[] _observed = [.. Enumerable.Range(0, data.Length).Where(i => !double.IsNaN(data.Storage[i]))];

    /// <summary>The norm of the observed entries.</summary>
    public double ObservedNorm => Math.Sqrt(_observed.Sum(i => data.Storage[i] * data.Storage[i]));

    /// <summary>A copy of the data with the mean of the observed entries in each gap.</summary>
    public DenseTensor FilledWithMean()
    {
        double mean = _observed.Average(i => data.Storage[i]);
        return DenseTensor.Wrap(Array.ConvertAll(data.Storage, value => double.IsNaN(value) ? mean : value), [.. data.Shape]);
    }

    /// <summary>Writes the observed entries over an estimate, and returns the norm of the change.</summary>
    public double Restore(Span<double> estimate)
    {
        double squares = 0;
        foreach (int i in _observed)
        {
            double change = data.Storage[i] - estimate[i];
            squares += change * change;
            estimate[i] = data.Storage[i];
        }

        return Math.Sqrt(squares);
    }

    /// <summary>The relative error over the missing entries alone.</summary>
    public double HiddenError(DenseTensor estimate, DenseTensor truth)
    {
        return Hidden(estimate).RelativeError(Hidden(truth));

        DenseTensor Hidden(DenseTensor full) =>
            DenseTensor.Wrap([.. full.Storage.Where((_, i) => double.IsNaN(data.Storage[i]))], 1, data.Length - _observed.Length);
    }
}
