using BayesTucker.Neighbours;

namespace BayesTucker.Baselines;

/// <summary>The simple forecasts, and exponential smoothing, without a cycle and with each of some cycles.</summary>
/// <param name="periods">The steps in each cycle, ascending.</param>
/// <param name="horizon">The steps that are to be forecast.</param>
/// <param name="drivers">The channels that are known in advance, on which the others are also regressed.</param>
internal sealed class SmoothingFamily(int[] periods, int horizon, ChannelIndex[] drivers) : ModelFamily
{
    public override string Id => "smoothing";

    internal override bool IsBaseline => true;

    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar)
    {
        foreach (int period in periods.Prepend(1))
        {
            var task = new SmoothingTask(data.Modes.Series!, period, periods, horizon, OnlyRepeats: false);
            yield return Member(prepared => new Smoothing(task with { OnlyRepeats = true }, prepared, data.Workspace));
            yield return Member(prepared => new Smoothing(task, prepared, data.Workspace));
            if (drivers.Length is > 0 and <= DriverRegression.MostDrivers)
            {
                yield return Member(prepared => new DriverRegression(task, drivers, prepared, data.Workspace));
            }
        }

        NeighbourMember Member(Func<DenseTensor, INeighbourModel> learn) =>
            new(this, NeighbourFit.Learn(data.Readings!, default, (prepared, _) => learn(prepared)));
    }

    public override FittedModel Load(ModelArchive archive) =>
        throw new InvalidDataException("The models of a forecast are not saved.");
}
