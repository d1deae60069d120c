using BayesTucker.HoldOuts;
using BayesTucker.Outcomes;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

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

    /// <summary>Which gaps the test covered. Blends of format 2, and those of new slices, do not say.</summary>
    public GapCover? Cover { get; init; }

    public static DepthMixing Read(NamedArrays arrays, int[] shape, int members)
    {
        // Format 2 knew only the distance along each mode.
        var mask = arrays.Has("observed") ? GapMask.Read(arrays, shape) : null;
        int saved = mask is null ? 0 : arrays.Numbers("mean_depths", null).Length;
        int depths = mask is null || saved == shape.Length || saved == (3 * shape.Length) + 1 ? saved : 3 * shape.Length;
        var features = Features.Read(arrays, shape, depths);
        return new DepthMixing(
            mask, features, arrays.Numbers("weight_scores", (long)members * features.Width, x => Math.Abs(x) < Largest),
            arrays.Numbers("log_scale", features.Width, x => Math.Abs(x) < Largest))
        {
            Caution = Caution.Read(arrays, members),
            Outcomes = OutcomeModel.Read(arrays.Part("outcomes"), shape, features.ChannelMode),
            Cover = mask is null ? null : GapCover.Read(arrays, shape.Length, members),
        };
    }

    /// <summary>True if empty slices of a mode were tested, or are known to be untested.</summary>
    public bool CoversSlicesOf(int mode) =>
        Cover is not null && (Cover.UntestedModes.Contains(mode) || Features.Most[(2 * Mask!.Shape.Length) + mode] > 0);

    public override bool IsTested(int[] index) => Cover?.IsUntested(Mask!, index) != true;

    public override double At(int[] index, Span<double> weights)
    {
        if (Cover?.IsUntested(Mask!, index) == true)
        {
            weights.Clear();
            return weights[Cover.Fallback] = 1;
        }

        if (Mask?.IsObserved[Shapes.Position(index, Mask.Shape)] == true)
        {
            Caution?.ScoreAtReading(weights);
        }

        double[] depths = new double[Features.Centres.Length];
        Mask?.WriteDepths(index, depths);
        return At(depths, index, weights);
    }

    /// <summary>The same for a cell whose depths are known. They are overwritten.</summary>
    public double At(double[] depths, int[] index, Span<double> weights)
    {
        var cell = Features.At(depths, index);
        cell.ToWeights(Scores, weights);
        return Math.Exp(cell.Score(Scale));
    }

    /// <summary>The same for data with other gaps and perhaps more channels, whose offsets are zero.</summary>
    /// <param name="mask">The data's gaps. It must be given if this has one.</param>
    /// <param name="shape">Its shape.</param>
    /// <param name="places">For each mode, where the old indices are now.</param>
    public DepthMixing For(GapMask? mask, int[] shape, int[][] places)
    {
        var features = ChannelMode is { } mode ? Features with { Channels = shape[mode] } : Features;
        double[] scores = [.. Scores.Chunk(Features.Width).SelectMany(Moved)];

        // The roughness is worked out now, so that the blend does not hold on to the data for it.
        _ = Mask is null ? null : mask?.Roughness.Value;
        return this with { Mask = Mask is null ? null : mask, Features = features, Scores = scores, Scale = Moved(Scale) };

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
        Caution?.Write(arrays);
        Cover?.Write(arrays);
        Outcomes?.Write(arrays.Part("outcomes"));
        arrays.Add("weight_scores", Scores);
        arrays.Add("log_scale", Scale);
    }
}
