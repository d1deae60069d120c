using BayesTucker.Constraints;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Preparing;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>Reads the arrays of one model.</summary>
internal sealed class PosteriorReader(ModelArrays arrays, ModelEntry entry, int[] shape)
{
    private const int AnySize = ModelArrays.AnySize;

    public TuckerModel Read()
    {
        entry.Check(shape.Length);
        var options = OptionsEntry.ToOptions(entry.Options, shape);
        var fitted = new Fitted(
            Tensor("core", entry.Rank), CoreCovariance(), [.. shape.Select((_, n) => Mode(n))],
            entry.Scale, entry.NoisePrecision, entry.CorePrecision, entry.NoiseInflation, entry.ToSummary());
        var excluded = arrays.Entries(entry.Prefix + "excluded", shape);
        var steps = Preparation.Read(arrays.Vectors.Part(entry.Prefix + "prepared"), shape);
        Manifest.Require(
            (steps.Transform.Kind, steps.Units?.Mode, steps.Offsets is not null) == (options.Transform,
                options.Standardize, options.Center),
            "preparation");
        var diagnosis = new Diagnosis(
            WarningEntry.ToWarnings(entry.Warnings ?? []),
            arrays.Has(entry.Prefix + "slice0_misfit") ? [.. shape.Select((_, n) => Misfits(n))] : []);
        fitted = fitted with { Unfilled = LongGaps.Read(arrays.Vectors.Part(entry.Prefix + "answered"), shape) };
        return new TuckerModel(
            fitted with { Saturation = entry.Saturation, Excluded = excluded, Preparation = steps, Diagnosis = diagnosis },
            options);
    }

    private FittedMode Mode(int n) => new(
        Tensor($"factor{n}", [shape[n], entry.Rank[n]]).AsMatrix(),
        RowCovariance(n),
        Tensor($"factor{n}_precision", [entry.Rank[n]], least: 0).Span.ToArray(),
        Tensor($"slice{n}_precision", [shape[n]], least: double.Epsilon).Span.ToArray(),
        new Smoothness(entry.Factors[n].Smoothness, entry.Factors[n].SmoothnessOrder),
        entry.Factors[n].IsFixed);

    private SliceMisfits Misfits(int n) => new(
        Tensor($"slice{n}_misfit", [shape[n]], least: 0).Span.ToArray(),
        Tensor($"slice{n}_count", [shape[n]], least: 0).Span.ToArray());

    private RowCovariance RowCovariance(int n)
    {
        if (arrays.Has($"{entry.Prefix}factor{n}_covariance"))
        {
            return new PerRowCovariance(Tensor($"factor{n}_covariance", [shape[n], entry.Rank[n], entry.Rank[n]]).AsMatrix());
        }

        var basis = Tensor($"factor{n}_basis", [entry.Rank[n], AnySize]).AsMatrix();
        return new SharedBasisCovariance(basis, Tensor($"factor{n}_spread", [shape[n], basis.Columns], least: 0).AsMatrix());
    }

    private CoreCovariance CoreCovariance()
    {
        if (arrays.Has(entry.Prefix + "core_covariance"))
        {
            Manifest.Require(entry.Rank.All(size => (long)size * size <= int.MaxValue), "rank");
            var pairs = Tensor("core_covariance", Array.ConvertAll(entry.Rank, size => size * size));
            return new FullCovariance(pairs.Reshaped(entry.Rank.SelectMany(size => new[] { size, size }).ToArray()));
        }

        MatrixView[] bases = [.. entry.Rank.Select((size, n) => Tensor($"core_basis{n}", [size, AnySize]).AsMatrix())];
        return new KroneckerCovariance(bases, Tensor("core_spread", Array.ConvertAll(bases, basis => basis.Columns), least: 0));
    }

    private TensorView Tensor(string name, int[] expected, double least = double.MinValue)
    {
        var (values, sizes) = arrays.Read(entry.Prefix + name, expected, least);
        return new TensorView(values, sizes);
    }
}
