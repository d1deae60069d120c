using BayesTucker.HoldOuts;
using BayesTucker.Tensors;

namespace BayesTucker.Ensemble;

/// <summary>
/// What the weights and the calibration know of a cell: how deep it lies in its gap along each mode, and its channel. Both are
/// linear in these, with an intercept, a slope for each depth and an offset for each channel, in that order.
/// </summary>
/// <param name="Least">The least depth that was tested along each mode. Nothing is extrapolated.</param>
/// <param name="Most">The greatest.</param>
/// <param name="Centres">The mean.</param>
/// <param name="ChannelMode">The mode whose slices are channels, if there is one.</param>
/// <param name="Channels">The number of those that have an offset.</param>
internal sealed record Features(double[] Least, double[] Most, double[] Centres, int? ChannelMode, int Channels)
{
    /// <summary>The number of coefficients.</summary>
    public int Width => 1 + Centres.Length + Channels;

    public static Features Of(TestSet tests, int? channelMode)
    {
        double[][] depths = [.. tests.Depths[0].Select((_, n) => Array.ConvertAll(tests.Depths, entry => entry[n]))];
        return new Features(
            [.. depths.Select(Enumerable.Min)], [.. depths.Select(Enumerable.Max)], [.. depths.Select(Enumerable.Average)],
            channelMode, channelMode is { } mode ? tests.Entries.Sizes[mode] : 0);
    }

    public static Features Read(NamedArrays arrays, int[] shape, int depths)
    {
        double[] least = Depths("least_depths"), most = Depths("greatest_depths");
        arrays.Require(least.Zip(most).All(range => range.First <= range.Second), "least_depths", "is out of range");
        int? mode = arrays.Has("channel_mode") ? arrays.Integer("channel_mode", 0, shape.Length - 1) : null;
        return new Features(least, most, Depths("mean_depths"), mode, mode is { } n ? shape[n] : 0);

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
        if (Centres.Sum() - Least.Sum() is > 0 and double reach)
        {
            coefficients[0] += amount;
            for (int n = 0; n < Centres.Length; n++)
            {
                coefficients[1 + n] += amount / reach;
            }
        }
    }

    /// <summary>Adds the gradient of a Gaussian prior on the slopes and the offsets, and returns minus its logarithm.</summary>
    public double AddPrior(ReadOnlySpan<double> coefficients, double slopeStd, double offsetStd, Span<double> gradient)
    {
        double penalty = 0;
        for (int j = 0; j < coefficients.Length; j++)
        {
            double std = j % Width == 0 ? double.PositiveInfinity : j % Width <= Centres.Length ? slopeStd : offsetStd;
            gradient[j] += coefficients[j] / (std * std);
            penalty += coefficients[j] * coefficients[j] / (2 * std * std);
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

        /// <summary>The softmax of the members' scores, whose coefficients follow each other.</summary>
        public void WriteWeights(ReadOnlySpan<double> coefficients, Span<double> weights)
        {
            double highest = double.NegativeInfinity, sum = 0;
            for (int k = 0, width = coefficients.Length / weights.Length; k < weights.Length; k++)
            {
                weights[k] = Score(coefficients.Slice(k * width, width));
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
