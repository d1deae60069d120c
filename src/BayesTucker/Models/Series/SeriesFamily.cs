using BayesTucker.Kernels;
using BayesTucker.Neighbours;

namespace BayesTucker.Series;

/// <summary>The series model, for data with a time axis.</summary>
internal sealed class SeriesFamily : NeighbourFamily
{
    public static SeriesFamily Instance { get; } = new();

    public override string Id => SeriesModel.Word;

    protected override bool Suits(TrainingData data) => data.Modes.Series is not null;

    protected override INeighbourModel Learn(DenseTensor prepared, TrainingData data, HeldOutCells? held, Workspace workspace) =>
        SeriesModel.Learn(prepared, data.Modes.Series!, held, workspace);

    protected override INeighbourModel Read(ModelArchive archive) => SeriesParameters.Read(archive.Arrays);
}
