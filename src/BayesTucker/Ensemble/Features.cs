using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>
/// What the weights and the calibration know of a cell: its <see cref="GapMask.WriteDepths">depths</see> and its channel. Both
/// are linear in these, with an intercept, a slope for each depth and an offset for each channel, in that order.
/// </summary>
/// <param name="Least">The least of each depth that was tested. Nothing is extrapolated.</param>
/// <param name="Most">The greatest.</param>
/// <param name="Centres">The mean.</param>
/// <param name="ChannelMode">The mode whose slices are channels, if there is one.</param>
/// <param name="Channels">The number of those that have an offset.</param>
internal sealed record Features(double[] Least, double[] Most, double[] Centres, int? ChannelMode, int Channels)
{
    /// <summary>The degrees of freedom of the offsets' prior: the fewest that leave it a finite variance.</summary>
    private const double OffsetFreedom = 3;

    /// <summary>The number of coefficients.</summary>
    public int Width => 1 + Centres.Length + Channels;

    /// <summary>The features that vary in a test. Whether a cell lies past an end counts only along an ordered mode.</summary>
    public static Features Of(TestSet tests, int? channelMode, int[] orderedModes)
    {
        int order = tests.Entries.Order;
        bool Counts(int j) => j / order != 1 || orderedModes.Contains(j % order);
        double[][] depths =
            [.. tests.Depths[0].Select((_, j) => Array.ConvertAll(tests.Depths, entry => Counts(j) ? entry[j] : 0))];
        return new Features(
            [.. depths.Select(Enumerable.Min)], [.. depths.Select(Enumerable.Max)], [.. depths.Select(Enumerable.Average)],
            channelMode, channelMode is { } mode ? tests.Entries.Sizes[mode] : 0);
    }

    public static Features Read(NamedArrays arrays, int[] shape, int depths)
    {
        double[] least = Depths("least_depths"), most = Depths("greatest_depths");
        arrays.Require(least.Zip(most).All(range => range.First <= range.Second), "least_depths", "is out of range");
        double[] centres = Depths("mean_depths");
        arrays.Require(
            centres.Select((x, n) => x > least[n] - 1 && x < most[n] + 1).All(holds => holds), "mean_depths", "is out of range");
        int? mode = arrays.Has("channel_mode") ? arrays.Integer("channel_mode", 0, shape.Length - 1) : null;
        return new Features(least, most, centres, mode, mode is { } n ? shape[n] : 0);

        double[] Depths(string name) => depths == 0 ? [] : arrays.Numbers(name, depths);
    }

    public void Write(NamedArrays arrays)
    {
        if (Centres is not [])
        {
            arrays.Add("least_depths", Least);
            arrays.Add("greatest_depths", Most);
            arrays.Add("mean_depths", Centres);
        }

        if (ChannelMode is { } mode)
        {
            arrays.Add("channel_mode", mode);
        }
    }

    /// <summary>The features of a cell. They are kept in the array of its depths.</summary>
    public Cell At(double[] depths, ReadOnlySpan<int> index)
    {
        for (int n = 0; n < depths.Length; n++)
        {
            depths[n] = Math.Clamp(depths[n], Least[n], Most[n]) - Centres[n];
        }

        return new Cell(depths, ChannelMode is { } mode ? 1 + depths.Length + index[mode] : null);
    }

    public Cell[] At(TestSet tests) => [.. tests.Depths.Select((depths, e) => At([.. depths], tests.Entries.IndexOf(e)))];

    /// <summary>Raises a score by some amount at the mean depths, by nothing at the least, and in proportion elsewhere.</summary>
    public void RaiseWithDepth(double[] coefficients, double amount)
    {
        // A mask has three depths for each mode, and one more feature is the roughness, which is no depth.
        int depths = Centres.Length > 3 && Centres.Length % 3 == 1 ? Centres.Length - 1 : Centres.Length;
        if (Centres[..depths].Sum() - Least[..depths].Sum() is > 0 and double reach)
        {
            coefficients[0] += amount;
            for (int n = 0; n < depths; n++)
            {
                coefficients[1 + n] += amount / reach;
            }
        }
    }

    /// <summary>
    /// Adds the gradient of the prior, and returns minus its logarithm. It is Gaussian for the slopes. For the offsets it has
    /// heavy tails, so that a channel with clear evidence gets coefficients of its own.
    /// </summary>
    public double AddPrior(ReadOnlySpan<double> coefficients, double slopeStd, double offsetStd, Span<double> gradient)
    {
        double penalty = 0, spread = OffsetFreedom * offsetStd * offsetStd;
        for (int j = 0; j < coefficients.Length; j++)
        {
            double x = coefficients[j];
            if (j % Width > Centres.Length)
            {
                gradient[j] += (OffsetFreedom + 1) * x / (spread + (x * x));
                penalty += (OffsetFreedom + 1) / 2 * double.LogP1(x * x / spread);
            }
            else if (j % Width > 0)
            {
                gradient[j] += x / (slopeStd * slopeStd);
                penalty += x * x / (2 * slopeStd * slopeStd);
            }
        }

        return penalty;
    }

    /// <summary>The features of one cell.</summary>
    /// <param name="Depths">Its centred depths.</param>
    /// <param name="Offset">The place of its channel's coefficient.</param>
    internal readonly record struct Cell(double[] Depths, int? Offset)
    {
        public double Score(ReadOnlySpan<double> coefficients)
        {
            double score = coefficients[0] + (Offset is { } place ? coefficients[place] : 0);
            for (int n = 0; n < Depths.Length; n++)
            {
                score += coefficients[1 + n] * Depths[n];
            }

            return score;
        }

        /// <summary>Adds the gradient of a multiple of the score.</summary>
        public void AddGradient(double factor, Span<double> gradient)
        {
            gradient[0] += factor;
            for (int n = 0; n < Depths.Length; n++)
            {
                gradient[1 + n] += factor * Depths[n];
            }

            if (Offset is { } place)
            {
                gradient[place] += factor;
            }
        }

        /// <summary>Adds the members' scores, whose coefficients follow each other, to a start, and takes the softmax.</summary>
        public void ToWeights(ReadOnlySpan<double> coefficients, Span<double> weights)
        {
            double highest = double.NegativeInfinity, sum = 0;
            for (int k = 0, width = coefficients.Length / weights.Length; k < weights.Length; k++)
            {
                weights[k] += Score(coefficients.Slice(k * width, width));
                highest = weights[k] > highest ? weights[k] : highest;
            }

            foreach (ref double weight in weights)
            {
                sum += weight = weight == highest ? 1 : Math.Exp(weight - highest);
            }

            foreach (ref double weight in weights)
            {
                weight /= sum;
            }
        }
    }
}
