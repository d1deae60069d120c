using BayesTucker;

namespace BoostedTrees;

/// <summary>Boosted trees that predict each cell from its neighbours. List it in <see cref="TuckerOptions.Families"/>.</summary>
public sealed class TreeFamily : ModelFamily
{
    /// <summary>Each column has trees of its own, which look at all the others, so the time grows with the square.</summary>
    private const int MostColumns = 50;

    /// <inheritdoc/>
    public override string Id => "trees";

    /// <inheritdoc/>
    public override IEnumerable<FittedModel> Propose(TrainingData data, TrialScores soFar)
    {
        int[] modes = [.. Enumerable.Range(0, data.Shape.Count)];
        int columnMode = data.ChannelMode ?? modes.MinBy(mode => (data.OrderedModes.Contains(mode), data.Shape[mode]));
        if (data.Readings is not null && data.Shape[columnMode] <= MostColumns)
        {
            yield return TreeModel.Fit(this, data, new Layout(columnMode, [.. data.OrderedModes.Except([columnMode])]));
        }
    }

    /// <inheritdoc/>
    public override FittedModel Load(ModelArchive archive) => TreeModel.Load(this, archive);
}
