using BayesTucker.IO.NumPy;
using BayesTucker.Kernels;
using BayesTucker.Tensors;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of a Tucker tensor with no posterior. Its arrays have the names of a model's.</summary>
/// <param name="Rank">The core's shape.</param>
/// <param name="RelativeError">How near it comes to its data, if it is a compression.</param>
internal sealed record TensorEntry(int[] Rank, double? RelativeError = null)
{
    public static void Write(Stream stream, TuckerTensor tensor, DataEntry data)
    {
        using var archive = new NpzWriter(stream);
        var entry = new TensorEntry([.. tensor.Rank], (tensor as CompressedTensor)?.RelativeError);
        new Manifest(data, [], Tensor: entry).Write(archive);
        archive.AddCompactly("core", tensor.Core.Storage, tensor.Rank);
        foreach (var (n, factor) in tensor.FactorViews.Index())
        {
            archive.AddCompactly($"factor{n}", factor.Data, [factor.Rows, factor.Columns]);
        }
    }

    public TuckerTensor Read(ModelArrays arrays, int[] shape)
    {
        Manifest.Require(Rank.Length == shape.Length && Rank.All(size => size > 0), "rank");
        Manifest.Require(RelativeError is null or (>= 0 and <= 1), "relative error");
        var core = new TensorView(arrays.Read("core", Rank).Values, Rank);
        MatrixView[] factors =
            [.. shape.Select((size, n) => new MatrixView(arrays.Read($"factor{n}", [size, Rank[n]]).Values, 0, size, Rank[n]))];
        return RelativeError is { } error ? new CompressedTensor(core, factors, error) : new TuckerTensor(core, factors);
    }
}
