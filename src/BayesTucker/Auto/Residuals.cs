using BayesTucker.Posteriors;

namespace BayesTucker.Auto;

/// <summary>What a fit leaves of some entries, in units of their noise. It tells which noise models are worth a trial.</summary>
internal sealed class Residuals
{
    /// <summary>A noise model is worth a trial if it promises this much log likelihood per entry.</summary>
    private const double LeastGain = 0.02;

    /// <summary>
    /// Gaussian noise has the kurtosis 3. From about here on, Student's t with four degrees describes it better.
    /// </summary>
    private const double HeavyKurtosis = 4.5;

    private readonly SparseTensor _entries;
    private readonly double[] _squares;

    public Residuals(TuckerModel model, SparseTensor entries, double[]? weights)
    {
        using var workspace = model.NewWorkspace();
        var fitted = model.Fitted;
        double[] means = fitted.MeanAt(workspace, EntryList.Of(entries.IndexStorage, entries.Sizes));
        _entries = entries;
        _squares = [.. means.Select((mean, e) =>
            Math.Pow((entries.Storage[e] - mean) / fitted.Scale, 2)
                * (weights?[e] ?? 1) / fitted.NoiseVariance(entries.IndexStorage, e))];
    }

    /// <summary>True if the slices differ in noise level by more than chance would make them.</summary>
    public bool AreUneven => Enumerable.Range(0, _entries.Order).Sum(SliceGain) > LeastGain * _squares.Length;

    public bool HaveHeavyTails => _squares.Average(square => square * square) > HeavyKurtosis * Math.Pow(_squares.Average(), 2);

    public NoiseModel Suggestion => (AreUneven ? NoiseModel.Slice : 0) | (HaveHeavyTails ? NoiseModel.Robust : 0);

    /// <summary>The log likelihood that a variance for each slice of a mode gains, less Akaike's price of 1 for each.</summary>
    private double SliceGain(int mode)
    {
        double[] sums = new double[_entries.Sizes[mode]], counts = new double[sums.Length];
        foreach (var (e, i) in _entries.IndexStorage[mode].Index())
        {
            (sums[i], counts[i]) = (sums[i] + _squares[e], counts[i] + 1);
        }

        double mean = _squares.Average();
        return sums.Zip(counts, (sum, count) => sum > 0 ? (count * Math.Log(mean * count / sum) / 2) - 1 : 0).Sum();
    }
}
