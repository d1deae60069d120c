using BayesTucker.Analysis;
using BayesTucker.Field;
using BayesTucker.Kernels;
using BayesTucker.Neighbours;
using BayesTucker.Series;

namespace BayesTucker.Benchmarks.Fits;

/// <summary>Some readings with gaps, and the way to learn a neighbour model from them.</summary>
internal sealed class NeighbourCase(DenseTensor data, Func<DenseTensor, Workspace, INeighbourModel> learn)
{
    private readonly int[] _gaps = [.. Enumerable.Range(0, data.Length).Where(cell => double.IsNaN(data.Storage[cell]))];

    public static NeighbourCase Series(int hours, int channels) => new(
        Readings.Series(hours, channels), (data, workspace) => SeriesModel.Learn(data, new SeriesLayout(0), null, workspace));

    public static NeighbourCase Field(int rows, int columns) => new(
        Readings.Field(rows, columns), (data, workspace) => FieldModel.Learn(data, new FieldLayout(2, [0, 1], null), workspace));

    /// <summary>Learns the model, and returns the action that fills the gaps with it.</summary>
    public Action<Workspace> Learn(Workspace learning)
    {
        var model = learn(data, learning);
        return workspace => model.Predict(data, _gaps, workspace);
    }
}
