using BayesTucker.Datasets;
using BayesTucker.Tensors;

namespace BayesTucker.Preparing;

/// <summary>
/// A grand mean and an offset for each index of each mode. The offsets are random effects: those of slices with few entries
/// shrink towards zero, by as much as the spread of their mode and the noise call for.
/// </summary>
/// <param name="Mean">The grand mean.</param>
/// <param name="NoiseStd">The standard deviation of what the offsets leave.</param>
/// <param name="Modes">The offsets of each mode.</param>
internal sealed record Offsets(double Mean, double NoiseStd, ModeOffsets[] Modes)
{
    /// <summary>Backfitting ends when a round moves the offsets by less than this share of the noise, or after so many.</summary>
    private const double Settled = 0.01, MostRounds = 12;

    /// <summary>The steps of expectation maximisation for a mode's spread, which need no pass over the entries.</summary>
    private const int SpreadSteps = 20;

    /// <summary>The least variance, in the unit of the largest value, so that exact data divides by no zero.</summary>
    private const double LeastVariance = 1e-30;

    public static Offsets Learn(Dataset data)
    {
        double unit = ValueRange.Of(data).Unit, mean = 0;
        double[][] values = Array.ConvertAll(data.Shape, size => new double[size]), counts = [.. values.Select(Zeros)];
        data.ForEach((index, x) =>
        {
            mean += x / unit;
            for (int n = 0; n < index.Length; n++)
            {
                counts[n][index[n]]++;
            }
        });
        Array.ForEach(counts, count => data.Team.Sum(count));
        double total = counts[0].Sum(), noise = 0, moved = double.PositiveInfinity;
        mean = data.Team.Sum(mean) / total;
        var modes = new ModeOffsets[values.Length];
        for (int round = 0; round < MostRounds && moved > Settled * Settled * noise; round++)
        {
            moved = 0;
            for (int n = 0; n < modes.Length; n++)
            {
                var (sums, squares) = Residuals(data, n, unit, mean, values);
                Elementwise.AddScaled(1, [.. values[n].Zip(counts[n], (offset, count) => offset * count)], sums);
                double doubt = modes.Select((mode, k) => mode?.Stds.Zip(counts[k], (s, c) => s * s * c).Sum() ?? 0).Sum();
                noise = Math.Max((squares + doubt) / total, LeastVariance);
                modes[n] = Shrunken(sums, counts[n], noise, LearnSpread(sums, counts[n], noise));
                moved += modes[n].Values.Select((offset, i) => counts[n][i] * Math.Pow(offset - values[n][i], 2)).Sum() / total;
                values[n] = modes[n].Values;
            }
        }

        return new Offsets(unit * mean, unit * Math.Sqrt(noise), Array.ConvertAll(modes, mode => mode.Times(unit)));
    }

    public static Offsets? Read(NamedArrays arrays, int[] shape) => !arrays.Has("grand_mean") ? null : new(
        arrays.Number("grand_mean"),
        arrays.Number("offsets_noise", x => x >= 0),
        [.. shape.Select((size, n) => new ModeOffsets(
            arrays.Numbers($"offsets{n}", size),
            arrays.Numbers($"offsets{n}_std", size, x => x >= 0),
            arrays.Number($"offsets{n}_spread", x => x >= 0)))]);

    public void Write(NamedArrays arrays)
    {
        arrays.Add("grand_mean", Mean);
        arrays.Add("offsets_noise", NoiseStd);
        foreach (var (n, mode) in Modes.Index())
        {
            arrays.Add($"offsets{n}", mode.Values);
            arrays.Add($"offsets{n}_std", mode.Stds);
            arrays.Add($"offsets{n}_spread", mode.Spread);
        }
    }

    /// <summary>The same offsets, with those of one mode learnt from new slices of it.</summary>
    public Offsets ForNewSlices(Dataset slices, int mode)
    {
        double unit = NoiseStd > 0 ? NoiseStd : 1;
        double[] counts = new double[slices.Shape[mode]];
        slices.ForEach((index, _) => counts[index[mode]]++);
        double[][] others = [.. Modes.Select((own, n) => n == mode ? Zeros(counts) : own.Times(1 / unit).Values)];
        var learnt = Shrunken(Residuals(slices, mode, unit, Mean / unit, others).Sums, counts, 1, Modes[mode].Spread / unit);
        return this with { Modes = [.. Modes.Select((own, n) => n == mode ? learnt.Times(unit) : own)] };
    }

    /// <summary>The mean plus an entry's offsets.</summary>
    public double At(int[] index)
    {
        double sum = Mean;
        for (int n = 0; n < index.Length; n++)
        {
            sum += Modes[n].Values[index[n]];
        }

        return sum;
    }

    /// <summary>The standard deviation of that sum.</summary>
    public double StdAt(int[] index)
    {
        double unit = NoiseStd > 0 ? NoiseStd : 1, squares = 0;
        for (int n = 0; n < index.Length; n++)
        {
            double std = Modes[n].Stds[index[n]] / unit;
            squares += std * std;
        }

        return unit * Math.Sqrt(squares);
    }

    private static double[] Zeros(double[] like) => new double[like.Length];

    /// <summary>What the offsets leave, summed over each slice of a mode, and its sum of squares.</summary>
    private static (double[] Sums, double Squares) Residuals(Dataset data, int mode, double unit, double mean, double[][] offsets)
    {
        var (sums, squares) = (new double[data.Shape[mode]], 0.0);
        data.ForEach((index, x) =>
        {
            double residual = (x / unit) - mean;
            for (int n = 0; n < index.Length; n++)
            {
                residual -= offsets[n][index[n]];
            }

            sums[index[mode]] += residual;
            squares += residual * residual;
        });
        data.Team.Sum(sums);
        return (sums, data.Team.Sum(squares));
    }

    /// <summary>The offsets' standard deviation that makes the slices' means most likely, by MacKay's fixed point.</summary>
    private static double LearnSpread(double[] sums, double[] counts, double noise)
    {
        double variance = noise;
        for (int step = 0; step < SpreadSteps; step++)
        {
            double squares = 0, decided = 0;
            for (int i = 0; i < sums.Length; i++)
            {
                double precision = counts[i] + (noise / variance);
                (squares, decided) = (squares + (sums[i] * sums[i] / (precision * precision)), decided + (counts[i] / precision));
            }

            variance = Math.Max(squares / decided, LeastVariance);
        }

        return Math.Sqrt(variance);
    }

    private static ModeOffsets Shrunken(double[] sums, double[] counts, double noise, double spread)
    {
        double[] precisions = Array.ConvertAll(counts, count => count + (noise / (spread * spread)));
        return new ModeOffsets(
            [.. sums.Zip(precisions, (sum, precision) => sum / precision)],
            Array.ConvertAll(precisions, precision => Math.Sqrt(noise / precision)),
            spread);
    }
}

/// <summary>The offsets of one mode.</summary>
/// <param name="Values">Their posterior means.</param>
/// <param name="Stds">Their posterior standard deviations.</param>
/// <param name="Spread">Their prior standard deviation.</param>
internal sealed record ModeOffsets(double[] Values, double[] Stds, double Spread)
{
    public ModeOffsets Times(double unit) =>
        new(Array.ConvertAll(Values, x => unit * x), Array.ConvertAll(Stds, x => unit * x), unit * Spread);
}
