using BayesTucker.Datasets;
using BayesTucker.Posteriors;

namespace BayesTucker.TuckerTrials;

/// <summary>What a fit leaves of some entries, in units of their noise. It tells which noise models are worth a trial.</summary>
internal sealed class Residuals
{
    /// <summary>A noise model is worth a trial if it promises this much log likelihood per entry.</summary>
    private const double LeastGain = 0.02;

    /// <summary>
    /// Gaussian noise has the kurtosis 3. From about here on, Student's t with four degrees describes it better.
    /// </summary>
    private const double HeavyKurtosis = 4.5;

    /// <summary>Counts that are twice as large have twice the variance.</summary>
    private const double Doubled = 2;

    private readonly ListedData _data;
    private readonly double[] _squares, _levels;
    private readonly double _count, _mean;

    public Residuals(TuckerModel model, ListedData data)
    {
        var listed = data.Share;
        data = data.Where(e => !double.IsNaN(listed.Storage[e]));
        var (entries, weights) = (model.Fitted.Preparation.Apply(data.Share), data.Weights);
        using var workspace = model.NewWorkspace();
        var fitted = model.Fitted;
        double[] means = fitted.MeanAt(workspace, EntryList.Of(entries.IndexStorage, entries.Sizes));
        (_data, _levels) = (data, Array.ConvertAll(means, mean => mean / fitted.Scale));
        _squares = [.. means.Select((mean, e) =>
            Math.Pow((entries.Storage[e] - mean) / fitted.Scale, 2)
                * (weights?[e] ?? 1) / fitted.NoiseVariance(entries.IndexStorage, e))];
        _count = data.Team.Sum(_squares.Length);
        _mean = data.Team.Sum(_squares.Sum()) / _count;
    }

    /// <summary>True if the slices differ in noise level by more than chance would make them.</summary>
    public bool AreUneven => Enumerable.Range(0, _data.Shape.Length).Sum(SliceGain) > LeastGain * _count;

    public bool HaveHeavyTails =>
        _data.Team.Sum(_squares.Sum(square => square * square)) / _count > HeavyKurtosis * _mean * _mean;

    /// <summary>
    /// True if the residuals are clearly larger where the fit is above its mean than below. A square root then evens them out.
    /// </summary>
    public bool GrowWithLevel
    {
        get
        {
            double level = _data.Team.Sum(_levels.Sum()) / _count;
            double high = _data.Team.Sum(_levels.Count(one => one > level));
            double above = _data.Team.Sum(_squares.Where((_, e) => _levels[e] > level).Sum());
            return above / high > Doubled * ((_mean * _count) - above) / (_count - high);
        }
    }

    public NoiseModel Suggestion => (AreUneven ? NoiseModel.Slice : 0) | (HaveHeavyTails ? NoiseModel.Robust : 0);

    /// <summary>The log likelihood that a variance for each slice of a mode gains, less Akaike's price of 1 for each.</summary>
    private double SliceGain(int mode)
    {
        double[] sums = new double[_data.Shape[mode]], counts = new double[sums.Length];
        foreach (var (e, i) in _data.Share.IndexStorage[mode].Index())
        {
            (sums[i], counts[i]) = (sums[i] + _squares[e], counts[i] + 1);
        }

        _data.Team.Sum(sums);
        _data.Team.Sum(counts);
        return sums.Zip(counts, (sum, count) => sum > 0 ? (count * Math.Log(_mean * count / sum) / 2) - 1 : 0).Sum();
    }
}
