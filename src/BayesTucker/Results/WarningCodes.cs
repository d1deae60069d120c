namespace BayesTucker;

/// <summary>The values of <see cref="FitWarning.Code"/>. Programs and saved models rely on them, so none ever changes.</summary>
internal static class WarningCodes
{
    public const string NoStructure = "no-structure";
    public const string NotConverged = "not-converged";
    public const string RankLimit = "rank-limit";
    public const string EmptySlices = "empty-slices";
    public const string Untested = "untested";
    public const string UntestedSlices = "untested-slices";
    public const string UntestedChannels = "untested-channels";
    public const string UntestedDepth = "untested-depth";
    public const string UntestedPattern = "untested-pattern";
    public const string GaussianQuantiles = "gaussian-quantiles";
    public const string UntestedTotals = "untested-totals";
    public const string PartialPeriods = "partial-periods";
    public const string AbsentTimes = "absent-times";
    public const string OtherData = "other-data";
    public const string LooksLikeAngle = "looks-like-angle";
    public const string Unfilled = "unfilled";
    public const string FewStretches = "few-stretches";
    public const string AssumedDrivers = "assumed-drivers";
    public const string StoppedChannels = "stopped-channels";
    public const string UnevenUnits = "uneven-units";
    public const string CorrelatedResiduals = "correlated-residuals";
    public const string NoBetterThanOffsets = "no-better-than-offsets";
    public const string Overfitted = "overfitted";
    public const string EmptyBlocks = "empty-blocks";
    public const string NarrowIntervals = "narrow-intervals";
    public const string NoBetterThanMean = "no-better-than-mean";
    public const string InterpolationBetter = "interpolation-better";
    public const string MoreComponents = "more-components";
    public const string NotTrilinear = "not-trilinear";
    public const string NoiseComponents = "noise-components";
    public const string LowCoreConsistency = "low-core-consistency";
    public const string ConfusedComponents = "confused-components";
    public const string UnstableComponents = "unstable-components";
    public const string UncountedComponent = "uncounted-component";
    public const string PoorCalibration = "poor-calibration";
    public const string AmbiguousCalibration = "ambiguous-calibration";
    public const string OneStandard = "one-standard";
    public const string UnusualStandards = "unusual-standards";
    public const string FewStandards = "few-standards";
    public const string OutsideStandards = "outside-standards";
    public const string UntestedDriver = "untested-driver";
    public const string SummedCounter = "summed-counter";
    public const string BadReadings = "bad-readings";
    public const string ReplacedReadings = "replaced-readings";
    public const string NotScored = "not-scored";
    public const string PartlyScored = "partly-scored";
    public const string NewNormal = "new-normal";
    public const string AssumedLimit = "assumed-limit";
    public const string LearntAlarm = "learnt-alarm";
    public const string Other = "other";
}
