using BayesTucker.Kernels;
using BayesTucker.Neighbours;

namespace BayesTucker.Field;

/// <summary>The field model, for data with two or more ordered modes.</summary>
internal sealed class FieldFamily : NeighbourFamily
{
    public static FieldFamily Instance { get; } = new();

    public override string Id => FieldModel.Word;

    protected override bool Suits(TrainingData data) => data.Modes.Field is not null;

    protected override INeighbourModel Learn(DenseTensor prepared, TrainingData data, HeldOutCells? held, Workspace workspace) =>
        FieldModel.Learn(prepared, data.Modes.Field!, workspace, isQuick: held is null);

    protected override INeighbourModel Read(ModelArchive archive) => new FieldModel(FieldSettings.Read(archive.Arrays));
}
