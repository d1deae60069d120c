using BayesTucker.Kernels;
using BayesTucker.Predictors;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace BayesTucker.Baselines;

/// <summary>White noise about zero: the model of what the mean and the offsets leave.</summary>
internal sealed class NoisePredictor(int[] shape, double noiseStd) : Predictor(shape)
{
    protected override void WriteMoments(Cells cells, Uncertainty uncertainty, double[]? mean, double[]? std, Workspace workspace)
    {
        mean.AsSpan().Clear();
        std.AsSpan().Fill(Level(uncertainty));
    }

    protected override IEnumerable<double[]> Sample(Cells cells, int seed, Uncertainty uncertainty, Workspace workspace)
    {
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        while (true)
        {
            double[] draw = new double[cells.Count];
            Normal.Samples(random, draw, 0, Level(uncertainty));
            yield return draw;
        }
    }

    private double Level(Uncertainty uncertainty) => uncertainty == Uncertainty.Observation ? noiseStd : 0;
}
