using BayesTucker.IO;
using MathNet.Numerics;

namespace BayesTucker.Plots.Page;

/// <summary>The entries that lie far from the fit.</summary>
/// <param name="Examined">The number of entries that were compared with the fit.</param>
/// <param name="Count">How many of them lie beyond <see cref="Threshold"/>.</param>
/// <param name="Worst">The furthest few, the furthest first.</param>
internal sealed record OutlierSurvey(long Examined, long Count, Outlier[] Worst)
{
    /// <summary>The least distance, in standard deviations of the noise.</summary>
    public const int Threshold = 4;

    private const int Listed = 15;

    /// <summary>The count that Gaussian noise alone would give.</summary>
    public double Expected => Examined * SpecialFunctions.Erfc(Threshold / Constants.Sqrt2);

    /// <summary>True if the count is far beyond chance: ten times what is expected, and more than a handful.</summary>
    public bool IsExcessive => Count > (10 * Expected) + 5;

    /// <summary>Compares the data with a model, but for the entries that the model does not describe as they are.</summary>
    public static OutlierSurvey Of(
        TuckerModel model, TensorData data, CancellationToken cancellation, Func<IReadOnlyList<int>, bool>? isLeftOut = null)
    {
        var survey = new OutlierSurvey(0, 0, []);
        foreach (var batch in Entries.Batches(data))
        {
            cancellation.ThrowIfCancellationRequested();
            var found = model.FindOutliers(batch, Threshold).Where(outlier => isLeftOut?.Invoke(outlier.Index) != true).ToList();
            survey = new OutlierSurvey(
                survey.Examined + Entries.Matching(batch, [], []).Count(),
                survey.Count + found.Count,
                [.. survey.Worst.Concat(found.Take(Listed)).OrderByDescending(outlier => Math.Abs(outlier.Score)).Take(Listed)]);
        }

        return survey;
    }
}
