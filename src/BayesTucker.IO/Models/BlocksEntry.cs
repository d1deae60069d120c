using BayesTucker.Blocks;
using BayesTucker.Constraints;
using BayesTucker.Datasets;
using BayesTucker.IO.NumPy;

namespace BayesTucker.IO.Models;

/// <summary>The manifest's record of a fit in blocks. <see cref="BlockSummary"/> documents the parts.</summary>
internal sealed record BlocksEntry(
    int[] Size, int[] Overlap, BlockRecord[] Records, Saturation Saturation, ValueBounds[]? Bounds = null)
{
    private static readonly string[] Maps = ["mean", "std", "signal_std"];

    public static BlocksEntry Of(BlockResult result) => new(
        [.. result.Summary.Size], [.. result.Summary.Overlap], result.Summary.Records, result.Predictor.Saturation,
        result.Predictor.Limits.Bounds?.List.ToArray());

    public static void WriteArrays(NpzWriter archive, BlockPredictor predictor)
    {
        foreach (var (name, map) in Maps.Zip(predictor.Maps))
        {
            archive.Add(name, map.Read(Box.Whole(map.Shape)), map.Shape);
        }

        if (predictor.Weights is { } weights)
        {
            archive.Add("weights", Array.ConvertAll(weights.Read(Box.Whole(weights.Shape)), w => w > 0 ? 1.0 : 0), weights.Shape);
        }
    }

    public BlockResult Read(ModelArrays arrays, int[] shape)
    {
        Manifest.Require(
            Size.Length == shape.Length && Overlap.Length == shape.Length && Records.Length > 0
            && Records.All(record => record?.Rank.Length is 0 || record?.Rank.Length == shape.Length),
            "list of blocks");
        Manifest.RequireValid(Saturation);
        ArrayBoxes Map(string name, double least) => new(arrays.Read(name, shape, least).Values, shape);
        var predictor = new BlockPredictor([.. Maps.Select((name, k) => Map(name, k == 0 ? double.MinValue : 0))])
        {
            Saturation = Saturation,
            Limits = ValueLimits.Of(OptionsEntry.ToOptions(OptionsEntry.Of(new() { Bounds = Bounds }), shape)),
            Weights = arrays.Has("weights") ? Map("weights", 0) : null,
        };
        return new BlockResult(predictor, new BlockSummary(Size, Overlap, Records));
    }
}
