using BayesTucker.Analysis;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.HoldOuts;

namespace BayesTucker.Monitoring;

/// <summary>Keeps bad readings out of a fit that is automatic or was asked to clean, and gives every fit its record.</summary>
internal static class ScreenedFit
{
    public static ITensorEstimate Run(Dataset data, TuckerOptions options, Func<Dataset, ITensorEstimate> fit)
    {
        options.CheckLimits(data.Shape);
        if (options.Auto || options.Clean)
        {
            var record = Screen(data, options)?.Record() ?? TrackRecord.Of(Screening.TooLarge, Precedent.None);
            return fit(record.Screening.Hide(data)).With(record);
        }

        var readings = ScreenedData.Copy(data, options, ScreenedData.SmallData);
        var estimate = fit(data);
        var own = ((TuckerModel)estimate).Options;
        return readings is null ? estimate : estimate.With(new(
            Screening.NotAsked, () => ScreenedData.Of(readings, own, CancellationToken.None).Record().Precedent));
    }

    /// <summary>Null if the data is too large, unless it was asked for.</summary>
    public static ScreenedData? Screen(Dataset data, TuckerOptions options, SeriesLayout? known = null, int? lasting = null) =>
        ScreenedData.Copy(data, options, options.Clean ? GapMask.MostCells : ScreenedData.UsualData) is { } readings
            ? ScreenedData.Of(readings, options, data.Cancellation, known, lasting)
        : !options.Clean ? null
        : throw new ArgumentException(
            "--clean (TuckerOptions.Clean) looks at every cell in memory, so it needs at most 33 million cells, of which at " +
            "least one in 200 is observed. Screen a part of the data at a time.");

    public static TrackRecord Record(this ITensorEstimate estimate) => estimate switch
    {
        TuckerModel model => model.Fitted.Record,
        TuckerBlend blend => blend.Parts.Record,
        _ => TrackRecord.None,
    };

    /// <summary>True if its fills replace the bad readings.</summary>
    public static bool Cleans(this ITensorEstimate estimate) =>
        estimate is TuckerModel { Options.Clean: true } or TuckerBlend { Parts.Given.Clean: true };

    public static ITensorEstimate With(this ITensorEstimate estimate, TrackRecord record) => estimate switch
    {
        TuckerModel model => new TuckerModel(model.Fitted with { Record = record }, model.Options),
        TuckerBlend blend => new TuckerBlend(blend.Parts with { Record = record }),
        _ => estimate,
    };
}
