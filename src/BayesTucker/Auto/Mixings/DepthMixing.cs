using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Auto.Mixings;

/// <summary>Weights and a calibration that depend on how deep a cell lies in its gap, and on its channel.</summary>
/// <param name="Mask">The data's gaps, if depths count.</param>
/// <param name="Features">What is known of a cell.</param>
/// <param name="Scores">For each member, the coefficients of its score.</param>
/// <param name="Scale">Those of the logarithm of the calibration's factor.</param>
internal sealed record DepthMixing(GapMask? Mask, Features Features, double[] Scores, double[] Scale) : Mixing
{
    /// <summary>No fit gives a larger coefficient, and a sum of these is still finite.</summary>
    private const double Largest = 1e4;

    /// <summary>One member, as it is.</summary>
    public static DepthMixing Single { get; } = new(null, new([], [], [], null, 0), [0], [0]);

    public override int? ChannelMode => Features.ChannelMode;

    public static DepthMixing Read(NamedArrays arrays, int[] shape, int members)
    {
        var mask = arrays.Has("observed") ? GapMask.Read(arrays, shape) : null;
        var features = Features.Read(arrays, shape, mask is null ? 0 : shape.Length);
        return new DepthMixing(
            mask, features, arrays.Numbers("weight_scores", (long)members * features.Width, x => Math.Abs(x) < Largest),
            arrays.Numbers("log_scale", features.Width, x => Math.Abs(x) < Largest));
    }

    public override double At(int[] index, Span<double> weights)
    {
        double[] depths = Mask is null ? [] : new double[index.Length];
        Mask?.WriteDepths(index, depths);
        var cell = Features.At(depths, index);
        cell.WriteWeights(Scores, weights);
        return Math.Exp(cell.Score(Scale));
    }

    public override void Write(NamedArrays arrays)
    {
        Mask?.Write(arrays);
        Features.Write(arrays);
        arrays.Add("weight_scores", Scores);
        arrays.Add("log_scale", Scale);
    }
}
