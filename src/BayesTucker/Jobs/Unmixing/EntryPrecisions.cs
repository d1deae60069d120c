using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>Carries a Tucker fit's weights and noise model over to the components, as a precision for each entry.</summary>
internal static class EntryPrecisions
{
    /// <summary>The learnt precisions of the slices of the modes from <paramref name="first"/> on, multiplied out.</summary>
    public static double[]? OfSlices(Workspace workspace, TuckerModel model, int first)
    {
        if (!model.Options.Noise.HasFlag(NoiseModel.Slice))
        {
            return null;
        }

        using var scope = workspace.Scope();
        MatrixView Relative(int mode)
        {
            double[] precisions = Array.ConvertAll(model.SliceNoiseStd(mode), std => Math.Pow(model.NoiseStd / std, 2));
            Elementwise.Scale(precisions.Average(precision => 1 / precision), precisions);
            return precisions.AsRow();
        }

        return workspace.KhatriRao([.. Enumerable.Range(first, model.Shape.Count - first).Select(Relative)], 1).Span.ToArray();
    }

    /// <summary>One sample's precisions for each of several.</summary>
    public static double[]? Repeated(double[]? sample, int count) =>
        sample is null ? null : [.. Enumerable.Repeat(sample, count).SelectMany(weights => weights)];

    /// <summary>The caller's weights at a mean of 1, with zero for each outlier of a robust fit. Null with neither.</summary>
    public static double[]? Given(TuckerOptions options, TuckerModel model, DenseTensor data)
    {
        double[]? weights = Weights(options);
        Elementwise.Scale(1 / MeanWeight(options, data), weights);

        foreach (var outlier in options.Noise.HasFlag(NoiseModel.Robust) ? model.FindOutliers(data) : [])
        {
            weights ??= Elementwise.Ones(data.Length);
            weights[Shapes.Position([.. outlier.Index], data.View.Shape)] = 0;
        }

        return weights;
    }

    /// <summary>The mean of the caller's weights over the observed entries.</summary>
    public static double MeanWeight(TuckerOptions options, DenseTensor data) =>
        Weights(options)?.Where((weight, e) => weight > 0 && !double.IsNaN(data.Storage[e])).Average() ?? 1;

    /// <summary>The product of two lists of precisions, either of which may be absent, as a new list.</summary>
    public static double[]? Product(double[]? a, double[]? b) =>
        a is null || b is null ? (double[]?)(a ?? b)?.Clone() : [.. a.Zip(b, (x, y) => x * y)];

    private static double[]? Weights(TuckerOptions options) =>
        (options.Weights ?? options.SparseWeights?.ToDense(absent: 1))?.ToArray();
}
