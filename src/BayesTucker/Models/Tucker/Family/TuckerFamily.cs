namespace BayesTucker.TuckerTrials;

/// <summary>The paper's model, with the preparations and the noise models that the data calls for.</summary>
internal sealed class TuckerFamily : ModelFamily
{
    public static TuckerFamily Instance { get; } = new();

    public override string Id => "tucker";

    internal override bool CanLeaveOut => true;

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar) =>
        data.HasGaps ? new GapTrials(data, soFar).Propose() : CompleteDataTrials.Propose(data);

    public override FittedModel Load(ModelArchive archive) => archive.Estimates.TryDequeue(out var saved)
        ? new TuckerMember((TuckerModel)saved)
        : throw new InvalidDataException("it has fewer models than members");
}
