using BayesTucker.Cli.Output;

namespace BayesTucker.Cli.Fitting;

/// <summary>The estimate that a fit in blocks gives.</summary>
internal sealed class BlocksEstimate(BlockResult result) : Estimate
{
    public static void Describe(Summary summary, BlockSummary blocks, IReadOnlyList<int> shape)
    {
        string overlap = blocks.Overlap.Any(shared => shared > 0) ? $", overlapping by {Words.Sizes(blocks.Overlap)}" : "";
        summary.Line("Observed", Words.Share(blocks.ObservedCount, shape)).Field("observed", blocks.ObservedCount);
        summary.Line("Blocks", $"{blocks.Count:N0} of {Words.Sizes(blocks.Size)}{overlap}").Field("blocks", blocks.Count)
            .Field("blockSize", blocks.Size).Field("overlap", blocks.Overlap).Field("emptyBlocks", blocks.EmptyCount);
        summary.Line("Rank", $"{Words.Sizes(blocks.Rank)} (median)").Field("rank", blocks.Rank);
        summary.Line("Noise", $"{blocks.NoiseStd:G4} (median)").Field("noiseStd", blocks.NoiseStd);
        summary.Line("Sweeps", $"up to {blocks.Iterations}")
            .Field("lowerBound", blocks.LowerBound).Field("iterations", blocks.Iterations).Field("converged", blocks.Converged);

        summary.WarnIf(!blocks.Converged, "A block stopped before it converged. Raise --max-iterations.");
        summary.WarnIf(
            blocks.EmptyCount > 0,
            $"Nothing is observed in {blocks.EmptyCount:N0} of the blocks. Far from data they hold its mean.");
    }

    public override DenseTensor Mean() => result.Mean;

    public override DenseTensor Fill(DenseTensor data) => result.Fill(data);

    public override DenseTensor Std() => result.Std;

    public override Prediction[] Predict(IReadOnlyList<int[]> indices, Uncertainty uncertainty) =>
        uncertainty == Uncertainty.Observation
            ? [.. indices.Select(index => new Prediction(result.Mean[index], result.Std[index]))]
            : throw new NotSupportedException("The error bars of blocks always include the noise.");

    public override void Describe(Summary summary) => Describe(summary, result.Summary, result.Mean.Shape);
}
