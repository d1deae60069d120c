using BayesTucker.IO.Arrays;
using BayesTucker.IO.NumPy;
using BayesTucker.Kernels;
using BayesTucker.Posteriors;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>Reads the arrays of one model. Each one's shape is checked before it is loaded, and its values after.</summary>
internal sealed class PosteriorReader(NpzReader archive, ModelEntry entry, int[] shape)
{
    /// <summary>Stands for a size that the manifest leaves open.</summary>
    private const int AnySize = -1;

    private readonly StoredArray[] _arrays = archive.Find();

    public TuckerModel Read()
    {
        entry.Check(shape.Length);
        var options = entry.Options.ToOptions(shape.Length);
        var fitted = new Fitted(
            Tensor("core", entry.Rank), CoreCovariance(), [.. shape.Select((_, n) => Mode(n))],
            entry.Scale, entry.NoisePrecision, entry.CorePrecision, entry.NoiseInflation, entry.ToSummary());
        return new TuckerModel(fitted with { Saturation = entry.Saturation }, options);
    }

    private FittedMode Mode(int n) => new(
        Tensor($"factor{n}", [shape[n], entry.Rank[n]]).AsMatrix(),
        RowCovariance(n),
        Tensor($"factor{n}_precision", [entry.Rank[n]], least: 0).Span.ToArray(),
        Tensor($"slice{n}_precision", [shape[n]], least: double.Epsilon).Span.ToArray(),
        new Smoothness(entry.Factors[n].Smoothness, entry.Factors[n].SmoothnessOrder),
        entry.Factors[n].IsFixed);

    private RowCovariance RowCovariance(int n)
    {
        if (Find($"factor{n}_covariance") is not null)
        {
            return new PerRowCovariance(Tensor($"factor{n}_covariance", [shape[n], entry.Rank[n], entry.Rank[n]]).AsMatrix());
        }

        var basis = Tensor($"factor{n}_basis", [entry.Rank[n], AnySize]).AsMatrix();
        return new SharedBasisCovariance(basis, Tensor($"factor{n}_spread", [shape[n], basis.Columns], least: 0).AsMatrix());
    }

    private CoreCovariance CoreCovariance()
    {
        if (Find("core_covariance") is not null)
        {
            Manifest.Require(entry.Rank.All(size => (long)size * size <= int.MaxValue), "rank");
            var pairs = Tensor("core_covariance", Array.ConvertAll(entry.Rank, size => size * size));
            return new FullCovariance(pairs.Reshaped(entry.Rank.SelectMany(size => new[] { size, size }).ToArray()));
        }

        MatrixView[] bases = [.. entry.Rank.Select((size, n) => Tensor($"core_basis{n}", [size, AnySize]).AsMatrix())];
        return new KroneckerCovariance(bases, Tensor("core_spread", Array.ConvertAll(bases, basis => basis.Columns), least: 0));
    }

    private StoredArray? Find(string name) => Array.Find(_arrays, array => array.Name == entry.Prefix + name);

    private TensorView Tensor(string name, int[] expected, double least = double.MinValue)
    {
        var array = Find(name)
            ?? throw new TensorFormatException($"The model is damaged: it has no array {entry.Prefix}{name}. Save it again.");
        Manifest.Require(
            array.Shape.Length == expected.Length
            && array.Shape.Zip(expected).All(size => size.Second == AnySize ? size.First > 0 : size.First == size.Second),
            $"array {array.Name} has a shape that");
        var (values, sizes) = archive.Read(array.Name);
        Manifest.Require(Array.TrueForAll(values, value => value >= least && value <= double.MaxValue),
            $"array {array.Name} has an entry that");
        return new TensorView(values, sizes);
    }
}
