using BayesTucker.Kernels;
using BayesTucker.Neighbours;

namespace BayesTucker.Series;

/// <summary>The series model, for data with a time axis.</summary>
/// <param name="mostChannels">The channels that are modelled together.</param>
internal sealed class SeriesFamily(int mostChannels) : NeighbourFamily
{
    public static SeriesFamily Instance { get; } = new(ChannelGroups.MostChannels);

    /// <summary>
    /// A forecast lacks every channel at once, and the memory for each of its steps grows with the square of a group's size.
    /// Channels that are all unknown tell each other little, so small groups lose nothing.
    /// </summary>
    public static SeriesFamily ForForecasts { get; } = new(ChannelGroups.MostChannels / 3);

    public override string Id => SeriesModel.Word;

    protected override bool Suits(TrainingData data) => data.Modes.Series is not null;

    protected override INeighbourModel Learn(DenseTensor prepared, TrainingData data, HeldOutCells? held, Workspace workspace) =>
        SeriesModel.Learn(prepared, data.Modes.Series!, held, workspace, mostChannels);

    protected override INeighbourModel Read(ModelArchive archive) => SeriesParameters.Read(archive.Arrays);
}
