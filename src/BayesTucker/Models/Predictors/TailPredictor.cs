using BayesTucker.Datasets;
using BayesTucker.Kernels;

namespace BayesTucker.Predictors;

/// <summary>The last slices of a mode, as a tensor of their own.</summary>
/// <param name="whole">Predicts all of the slices.</param>
/// <param name="mode">The mode.</param>
/// <param name="first">The first of those that are kept.</param>
internal sealed class TailPredictor(Predictor whole, int mode, int first)
    : Predictor([.. whole.Shape.Select((size, n) => n == mode ? size - first : size)])
{
    public override IEnumerable<double[]> Scores(Cells cells, int seed, Workspace workspace) =>
        whole.Scores(InWhole(cells), seed, workspace);

    protected override void WriteMoments(
        Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace) =>
        whole.Write(InWhole(cells), uncertainty, mean, std, workspace);

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace) =>
        whole.Draws(InWhole(cells), seed, uncertainty, workspace);

    private Cells InWhole(Cells cells) => cells.Box is { } box
        ? new(new Box([.. box.Start.Select((start, n) => n == mode ? start + first : start)], box.Size))
        : new(EntryList.Of(Shifted(cells.List!.Value.Indices), whole.Shape));

    private int[][] Shifted(int[][] indices) =>
        [.. indices.Select((own, n) => n == mode ? Array.ConvertAll(own, i => i + first) : own)];
}
