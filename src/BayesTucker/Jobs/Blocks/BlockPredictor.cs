using BayesTucker.Datasets;
using BayesTucker.Kernels;
using BayesTucker.Predictors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesTucker.Blocks;

/// <summary>
/// The predictions of a fit in blocks. It keeps each entry's moments and no posterior, so a draw varies each entry by itself.
/// </summary>
/// <param name="moments">Each entry's mean, its standard deviation with the noise, and that without.</param>
/// <param name="grid">The blocks, if the moments are mixed from them whenever they are read.</param>
internal sealed class BlockPredictor(IBoxSource[] moments, BlockGrid? grid = null) : Predictor(moments[0].Shape)
{
    public IBoxSource[] Maps => moments;

    /// <summary>A block's own box needs the fewest other blocks.</summary>
    public override IEnumerable<Box> Tiles(int mode, Team team) =>
        grid?.ShareOf(team).Select(grid.Owned) ?? base.Tiles(mode, team);

    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        Read(moments[0], cells, mean);
        Read(moments[uncertainty == Uncertainty.Observation ? 1 : 2], cells, std);
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        double[] means = new double[cells.Count], stds = new double[cells.Count];
        WriteMoments(cells, uncertainty, means, stds, workspace);
        while (true)
        {
            yield return [.. means.Zip(stds, (mean, std) => mean + (std * Normal.Sample(random, 0, 1)))];
        }
    }

    private void Read(IBoxSource map, Cells cells, double[]? values)
    {
        if (values is not null && cells.Box is { } box)
        {
            map.Read(box, values);
        }
        else if (values is not null)
        {
            int[] single = Array.ConvertAll(Shape, _ => 1);
            cells.ForEach((e, index) => map.Read(new Box(index, single), values.AsSpan(e, 1)));
        }
    }
}
