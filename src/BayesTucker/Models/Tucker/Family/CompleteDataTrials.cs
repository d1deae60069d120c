using BayesTucker.Datasets;

namespace BayesTucker.TuckerTrials;

/// <summary>The Tucker models that are tried on data without gaps.</summary>
internal static class CompleteDataTrials
{
    /// <summary>A noise level that falls to this share was mostly outliers.</summary>
    private const double Unmasked = 0.25;

    public static IEnumerable<FittedModel> Propose(TrainingData data)
    {
        var fitter = new TuckerFitter(data);
        var first = fitter.Fit(fitter.First, Effort.Full);
        var second = data.Data is DenseData ? WithOtherNoise(data, first, fitter) : null;

        // A model that has seen outliers grows components to chase them, and no formula for leaving entries out undoes that.
        TuckerModel[] sound = second is null ? [first] : Unmasks(second, first) ? [second] : [first, second];
        if (data.ChannelMode is { } channels && first.Options.Standardize is null && fitter.MayPrepare)
        {
            // Columns that fade gradually may be a spectrum in one unit, or variables in many. Only the test can tell.
            sound = [.. sound, fitter.Fit(fitter.First with { Standardize = channels }, Effort.Full)];
        }

        return sound.Select(model => new TuckerMember(model));
    }

    private static bool Unmasks(TuckerModel later, TuckerModel first) => later.NoiseStd < Unmasked * first.NoiseStd;

    /// <summary>Learnt weights turn complete data into a list, whose sweeps are dear, so they get one brief trial.</summary>
    private static TuckerModel? WithOtherNoise(TrainingData data, TuckerModel first, TuckerFitter fitter)
    {
        if (data.Options.IsNoiseGiven || first.Fitted.Scale == 0
            || new Residuals(first, data.Survey).Suggestion is not (not NoiseModel.Gaussian and var noise))
        {
            return null;
        }

        try
        {
            var second = fitter.Fit(first.Options with { Noise = noise, WarmStart = first }, Effort.Brief);

            // Outliers may have hidden weak components, which takes a search for the rank.
            return Unmasks(second, first) ? fitter.Fit(second.Options with { WarmStart = second }, Effort.Warm) : second;
        }
        catch (InsufficientMemoryException)
        {
            // There is no room for a weight for every entry.
            return null;
        }
    }
}
