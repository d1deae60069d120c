using BayesTucker.Analysis;
using BayesTucker.Neighbours;

namespace BayesTucker.Baselines;

/// <summary>A straight line along each ordered mode. Every blend is compared with them.</summary>
internal sealed class InterpolationFamily : ModelFamily
{
    /// <summary>As many modes as a field has axes.</summary>
    private const int MostLines = 3;

    public static InterpolationFamily Instance { get; } = new();

    public override string Id => "interpolation";

    internal override bool IsBaseline => true;

    /// <summary>The line through some readings.</summary>
    public static NeighbourMember Through(DenseTensor readings, Interpolation line) =>
        new(Instance, NeighbourFit.Learn(readings, default, (_, _) => line));

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar) =>
        data is { Readings: { } readings, Modes.Series: { } time }
            ? data.OrderedModes.Where(mode => mode != time.StepMode)
                .Select(mode => new Interpolation(new SeriesLayout(mode)) { IsAcross = true })
                .Prepend(new Interpolation(time) { FollowsSpells = data.Mask?.Roughness.Value is not null })
                .Take(MostLines).Select(line => Through(readings, line))
            : [];

    public override FittedModel Load(ModelArchive archive) =>
        NeighbourMember.Load(this, Interpolation.Read(archive.Arrays), archive);
}
