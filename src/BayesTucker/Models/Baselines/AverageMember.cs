using BayesTucker.Datasets;
using BayesTucker.Families;
using BayesTucker.Predictors;
using BayesTucker.Preparing;

namespace BayesTucker.Baselines;

/// <summary>The mean with an offset for each slice. Every blend is compared with it.</summary>
internal sealed class AverageFamily : ModelFamily
{
    public static AverageFamily Instance { get; } = new();

    public override string Id => "average";

    internal override bool IsBaseline => true;

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar) =>
        [AverageMember.Learn(data.Data, data.ChannelMode, data.Options.Transform)];

    public override FittedModel Load(ModelArchive archive)
    {
        var steps = Preparation.Read(archive.Arrays, [.. archive.Shape]);
        archive.Arrays.Require(steps.Offsets is not null, "grand_mean", "is missing");
        return new AverageMember(steps);
    }
}

/// <summary>The mean with an offset for each slice, and white noise about it.</summary>
/// <param name="steps">A preparation that has the offsets.</param>
internal sealed class AverageMember(Preparation steps) : BuiltInModel(AverageFamily.Instance, PredictorOf(steps))
{
    public override string Description => "the mean with an offset for each slice";

    internal override ValueTransform Transform => steps.Transform.Kind;

    internal override bool IsFallback => true;

    public static AverageMember Learn(Dataset data, int? channelMode, ValueTransform transform) => new(
        Preparation.Learn(data, new TuckerOptions { Center = true, Standardize = channelMode, Transform = transform }));

    public override FittedModel Refit(TrainingData data, Refitting refit) => Learn(data.Data, steps.Units?.Mode, Transform);

    public override FittedModel? Extend(TrainingData slices, int mode) =>
        steps.Transform.Takes(slices.Range.Least) ? new AverageMember(steps.ForNewSlices(slices.Data, mode)) : null;

    public override void Save(ModelArchive archive) => steps.Write(archive.Arrays);

    private static PreparedPredictor PredictorOf(Preparation steps) => new(
        new NoisePredictor(Array.ConvertAll(steps.Offsets!.Modes, mode => mode.Values.Length), steps.Offsets.NoiseStd), steps);
}
