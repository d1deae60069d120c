using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Monitoring;
using BayesTucker.TuckerTrials;

namespace BayesTucker.Auto;

/// <summary>All that a <see cref="TuckerBlend"/> holds.</summary>
/// <param name="Members">The members that have a weight, the heaviest first.</param>
/// <param name="Lead">The first Tucker model among them, or the best one that was tried if none has a weight.</param>
/// <param name="Mixing">Their weights and the calibration.</param>
/// <param name="Tests">How those were found.</param>
internal sealed record Blend(FittedModel[] Members, TuckerModel Lead, Mixing Mixing, BlendTest[] Tests)
{
    /// <summary>What the answers can be.</summary>
    public ValueLimits Limits { get; init; } = ValueLimits.None;

    /// <summary>The angles, if there are any. All the rest then describes the data with their cosines in their place.</summary>
    public Directions? Directions { get; init; }

    /// <summary>What the readings themselves give reason to doubt.</summary>
    public FitWarning[] DataWarnings { get; init; } = [];

    /// <summary>The options that the caller gave, without those that hold data.</summary>
    public TuckerOptions Given
    {
        get;
        init => field = value with { Weights = null, SparseWeights = null, FixedFactors = null, WarmStart = null, Blocks = null };
    } = new() { Auto = true };

    /// <summary>What was screened out, and what the monitor knows of the readings.</summary>
    public TrackRecord Record { get; init; } = TrackRecord.None;

    /// <summary>What was left untried, and why.</summary>
    public string[] Notes { get; init; } = [];

    /// <summary>The number of observed entries when the members were chosen.</summary>
    public long ChosenFrom { get; init; }

    /// <summary>The Tucker models, the leading one first.</summary>
    public TuckerModel[] Models => [.. Members.OfType<TuckerMember>().Select(member => member.Model).DefaultIfEmpty(Lead)];

    /// <summary>True if the lead answers alone, so that its own warnings are the blend's.</summary>
    public bool IsLeadAlone => Members is [TuckerMember];

    /// <summary>The errors of each channel on single entries and outages, but not on whole slices.</summary>
    public ChannelError[] ChannelErrors()
    {
        var own = ErrorsByChannel.Pooled(Tests.Where(test => test.Kind != GapKind.Slice).SelectMany(test => test.Channels));
        return Directions is var (angles, sines) ? angles.Errors(own, sines.ChannelErrors()) : own;
    }

    /// <summary>What is doubtful in the data and in the fit, and what is left unfilled.</summary>
    public IEnumerable<FitWarning> Warnings() =>
        [.. Record.Screening.Warnings(Given.Clean), .. DataWarnings, .. FitWarnings(), .. Limits.Unfilled?.Warnings() ?? []];

    /// <summary>The blend with the limits that its training data shows, and with what that data gives reason to doubt.</summary>
    public Blend Within(ValueLimits limits, TrainingData data) => this with
    {
        Limits = limits,
        Given = data.Options,
        DataWarnings = data.HasGaps ? AngleSearch.Warnings(Dataset.Of(data.Observed), data.Options, data.ChannelMode) : [],
    };

    /// <summary>The blend that a selection found, with its tests' Tucker trials first.</summary>
    /// <param name="found">The selection.</param>
    /// <param name="bystander">Gives the lead if no Tucker model has a weight.</param>
    public static Blend Of(ModelSelection found, Func<TuckerModel> bystander) => new(
        found.Members,
        LeadOf(found.Members) ?? bystander(),
        found.Mixing,
        Array.ConvertAll(found.Tests, test => test with
        {
            Trials = [.. test.Trials.OrderBy(trial => trial.Family != TuckerFamily.Instance.Id)],
        }))
    {
        Notes = found.Notes,
    };

    public static TuckerModel? LeadOf(FittedModel[] members) => members.OfType<TuckerMember>().FirstOrDefault()?.Model;

    /// <summary>The blend of one model that no test has seen.</summary>
    public static Blend Untested(TuckerModel model)
    {
        var member = new TuckerMember(model);
        return new Blend(
            [member], model, DepthMixing.Single,
            [new BlendTest(null, false, 0, [member.Trial(double.NaN, 1)], double.NaN, double.NaN, 1)]);
    }

    /// <summary>The same for a model that the caller fitted, whose limits are then the blend's.</summary>
    public static Blend Around(TuckerModel model) => Untested(model) with
    {
        Limits = model.Predictor.Limits,
        Record = model.Fitted.Record,
        Given = new()
        {
            Auto = true,
            Bounds = model.Options.Bounds,
            MaxGap = model.Options.MaxGap,
            Clean = model.Options.Clean,
            Time = model.Options.Time,
            Transform = model.Options.Transform,
        },
    };

    /// <summary>What the test did not cover, and what is wrong with a lead that answers alone.</summary>
    private IEnumerable<FitWarning> FitWarnings()
    {
        var ofLead = IsLeadAlone ? Lead.WarningDetails : Lead.Fitted.Diagnosis.WarningDetails;
        return Mixing is DepthMixing { Cover: { } cover, Mask: { } mask } mixing
            ? ofLead.Where(warning => warning.Code != WarningCodes.EmptySlices)
                .Concat(cover.Warnings(mask, mixing.Features, Limits.Unfilled?.Answered))
            : ofLead.Concat(Warning.Applying((Tests[0].Count == 0, new(
                WarningCodes.Untested,
                "There are too few entries to test on, so neither the answer nor its error bars are tested."))));
    }
}
