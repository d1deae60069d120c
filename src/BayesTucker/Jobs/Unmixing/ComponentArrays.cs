using BayesTucker.Kernels;
using BayesTucker.Monitoring;
using BayesTucker.Tensors;

namespace BayesTucker.Unmixing;

/// <summary>Pure components as named arrays. Each matrix has a row for each component.</summary>
internal static class ComponentArrays
{
    public static void Write(PureComponents components, NamedArrays arrays)
    {
        var (meter, samples) = (components.Quantifier, components.Samples);
        MatrixView[] loadings = [samples.Values, .. meter.Spectra], stds = [samples.Std, .. components.SpectrumStd];
        for (int n = 0; n < loadings.Length; n++)
        {
            arrays.Add($"loadings{n}", loadings[n].Copy().Span);
            arrays.Add($"loadings{n}_std", stds[n].Copy().Span);
        }

        var limit = meter.Limit;
        arrays.Add("signed", meter.Signed ? 1 : 0);
        arrays.Add("scales", meter.Unit, meter.Noise, meter.Covariance.PriorVariance);
        arrays.Add("mixing", meter.Covariance.Mixing.Span);
        arrays.Add("inverse_scatter", meter.InverseScatter.Span);
        arrays.Add("residual_limit", limit.Usual.MeanLog, limit.Usual.LogStd, limit.Usual.Slices, limit.Brightest, limit.Misfit);
        arrays.Add("leverage", [.. samples.Leverage]);
        AddWithGaps(arrays, "residual_std", [.. samples.ResidualStd]);
        AddWithGaps(arrays, "novelty", [.. samples.Novelty]);
        AddWithGaps(arrays, "weights", meter.Weights);
        AddWithGaps(arrays, "blank", meter.Blank);
    }

    public static PureComponents Read(NamedArrays arrays, int[] shape, Findings findings)
    {
        int count = findings.SplitHalf.Length, cells = Shapes.Length(shape.AsSpan(1));
        arrays.Require(count is >= 1 and <= CountSearch.MostComponents && shape.Length > 2, "loadings0", "has no valid count");
        MatrixView Matrix(string name, int rows, int columns) =>
            new(arrays.Numbers(name, (long)rows * columns), 0, rows, columns);
        MatrixView[] loadings = [.. shape.Select((size, n) => Matrix($"loadings{n}", count, size))];
        MatrixView[] stds = [.. shape.Select((size, n) => Matrix($"loadings{n}_std", count, size))];
        double[] scales = arrays.Numbers("scales", 3, x => x >= 0), limit = arrays.Numbers("residual_limit", 5);
        arrays.Require(scales[0] > 0 && scales[2] > 0, "scales", "is out of range");
        var meter = new Quantifier(
            loadings[1..], arrays.Integer("signed", 0, 1) == 1, scales[0], scales[1],
            new LoadingCovariance(Matrix("mixing", count * count, count), scales[2]), Matrix("inverse_scatter", count, count),
            new ResidualLimit(new MisfitLimit(limit[0], limit[1], int.CreateSaturating(limit[2])), limit[3], limit[4]),
            arrays.Has("weights") ? WithGaps(arrays, "weights", cells) : null,
            arrays.Has("blank") ? WithGaps(arrays, "blank", cells) : null);
        var samples = new SampleAmounts(
            loadings[0], stds[0], WithGaps(arrays, "residual_std", shape[0]), WithGaps(arrays, "novelty", shape[0]),
            arrays.Numbers("leverage", shape[0]));
        return new PureComponents(meter, stds[1..], samples, findings);
    }

    /// <summary>A saved array is finite, so a second one says which of its numbers are known.</summary>
    private static void AddWithGaps(NamedArrays arrays, string name, double[]? values)
    {
        if (values is not null)
        {
            arrays.Add(name, Array.ConvertAll(values, value => double.IsFinite(value) ? value : 0));
            arrays.Add(name + "_known", Array.ConvertAll(values, value => double.IsFinite(value) ? 1.0 : 0));
        }
    }

    private static double[] WithGaps(NamedArrays arrays, string name, int length) =>
        [.. arrays.Numbers(name, length)
            .Zip(arrays.Numbers(name + "_known", length), (value, known) => known > 0 ? value : double.NaN)];
}
