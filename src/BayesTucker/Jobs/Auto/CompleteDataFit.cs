using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Kernels;
using BayesTucker.Members;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.Auto;

/// <summary>
/// An automatic fit of data without gaps. Nothing is held out: the leave-one-out error is computed in closed form.
/// </summary>
internal static class CompleteDataFit
{
    /// <summary>The cells that are tested, and those whose residuals are looked at.</summary>
    private const int TestedCells = 4000, SurveyedCells = 50_000;

    /// <summary>A noise level that falls to this share was mostly outliers.</summary>
    private const double Unmasked = 0.25;

    /// <summary>A squared error beyond any that a test can show, since no value is above 2 in a test's unit.</summary>
    private const double Disqualified = 1e6;

    public static Blend Run(Dataset data, TuckerFitter fitter, Workers workers)
    {
        int seed = fitter.Given.Seed;
        double count = data is ListedData list ? data.Team.Sum(list.Share.Count) : Shapes.Cells(data.Shape);
        var survey = Dataset.Of(new HoldOut(data, HoldOut.AtRandom(SurveyedCells / count, seed)).Entries);
        var tested = new HoldOut(survey, HoldOut.AtRandom((double)TestedCells / survey.Share.Count, ~seed));
        var channels = fitter.Given.Standardize is { } mode ? SliceUnits.Learn(survey, mode)
            : fitter.MayPrepare(data) ? SliceUnits.FindOtherUnits(survey)
            : null;
        var first = fitter.Fit(data, fitter.First with { Standardize = channels?.Mode }, Effort.Full);
        if (tested.Count < TestSet.LeastEntries)
        {
            return Blend.Untested(first);
        }

        var tests = TestSet.Of(tested, null, ValueRange.Of(survey).Unit) with { WasHeldOut = false };
        var comparison = new ModelComparison(tests, channels, workers);
        comparison.Enter(new TuckerMember(first), TestErrors.Of(first, tests));
        if (data is DenseData && WithOtherNoise(data, survey, first, fitter) is { } second)
        {
            comparison.Enter(new TuckerMember(second), TestErrors.Of(second, tests));

            // A model that has seen outliers grows components to chase them, and no formula for leaving entries out undoes that.
            comparison.Charge(comparison.Members[0], Unmasks(second, first) ? Disqualified : 0);
        }

        var (mixing, report) = comparison.Decide(null);
        return new Blend(comparison.Kept, ((TuckerMember)comparison.Kept[0]).Model, mixing, report);
    }

    private static bool Unmasks(TuckerModel later, TuckerModel first) => later.NoiseStd < Unmasked * first.NoiseStd;

    /// <summary>Learnt weights turn complete data into a list, whose sweeps are dear, so they get one brief trial.</summary>
    private static TuckerModel? WithOtherNoise(Dataset data, ListedData survey, TuckerModel first, TuckerFitter fitter)
    {
        if (fitter.Given.IsNoiseGiven || first.Fitted.Scale == 0
            || new Residuals(first, survey).Suggestion is not (not NoiseModel.Gaussian and var noise))
        {
            return null;
        }

        try
        {
            var options = first.Options with { Noise = noise, FixedFactors = fitter.Given.FixedFactors };
            var second = fitter.Fit(data, options with { WarmStart = first }, Effort.Brief);

            // Outliers may have hidden weak components, which takes a search for the rank.
            return Unmasks(second, first) ? fitter.Refit(data, second, Effort.Warm) : second;
        }
        catch (InsufficientMemoryException)
        {
            // There is no room for a weight for every entry.
            return null;
        }
    }
}
