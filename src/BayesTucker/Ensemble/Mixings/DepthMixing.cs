using BayesTucker.Ensemble;
using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Mixings;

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
        return At(depths, index, weights);
    }

    /// <summary>The same for a cell whose depths are known. They are overwritten.</summary>
    public double At(double[] depths, int[] index, Span<double> weights)
    {
        var cell = Features.At(depths, index);
        cell.WriteWeights(Scores, weights);
        return Math.Exp(cell.Score(Scale));
    }

    /// <summary>The same for data with other gaps and perhaps more channels, whose offsets are zero.</summary>
    /// <param name="mask">The data's gaps. It must be given if this has one.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="places">For each mode, where the old indices are now.</param>
    public DepthMixing For(GapMask? mask, int[] shape, int[][] places)
    {
        var features = ChannelMode is { } mode ? Features with { Channels = shape[mode] } : Features;
        return new(Mask is null ? null : mask, features, [.. Scores.Chunk(Features.Width).SelectMany(Moved)], Moved(Scale));

        double[] Moved(double[] old)
        {
            int shared = Features.Width - Features.Channels;
            double[] moved = [.. old[..shared], .. new double[features.Channels]];
            for (int c = 0; c < Features.Channels; c++)
            {
                moved[shared + places[ChannelMode!.Value][c]] = old[shared + c];
            }

            return moved;
        }
    }

    public override void Write(NamedArrays arrays)
    {
        Mask?.Write(arrays);
        Features.Write(arrays);
        arrays.Add("weight_scores", Scores);
        arrays.Add("log_scale", Scale);
    }
}
