using BayesTucker.IO;

namespace BayesTucker.Cli.Output;

/// <summary>
/// Puts an estimate into a summary: at least its rank, noiseStd, lowerBound, iterations, converged and warnings.
/// </summary>
internal static class EstimateSummary
{
    public static Summary Describe(
        this Summary summary, ITensorEstimate estimate, TensorData data, bool byChannel = true) => (estimate switch
        {
            BlockResult blocks => summary.Blocks(blocks.Summary, blocks.Shape),
            TuckerBlend blend => summary.Model(blend.Model).Blend(blend, data).Errors(byChannel ? blend.ChannelErrors : [], data),
            _ => summary.Model((TuckerModel)estimate),
        }).Screened(estimate.Screening, data).Warn(estimate.WarningDetails, data);

    /// <summary>What screening looked for, and what it found.</summary>
    public static Summary Screened(this Summary summary, Screening screening, TensorData data)
    {
        int Count(ReadingFlag flag) => screening.BadReadings.Count(bad => bad.Flag == flag);
        summary = screening.WasScreened ? summary.Line("Bad readings", $"{screening.BadReadings.Count:N0} found") : summary;
        return summary.Field("screening", new Summary()
            .Field("screened", screening.WasScreened).Field("checked", Terminal.ForUsers(data.Say(screening.Checked)))
            .Field("spikes", Count(ReadingFlag.Spike)).Field("frozen", Count(ReadingFlag.Frozen))
            .Field("errorCodes", Count(ReadingFlag.ErrorCode)).Field("outOfBounds", Count(ReadingFlag.OutOfBounds)));
    }

    /// <summary>A Tucker tensor with no posterior, and the size of its file if it has one.</summary>
    public static Summary Parts(this Summary summary, TuckerTensor tensor, string? path)
    {
        double cells = Words.Cells(tensor.Shape);
        summary.Line("Rank", Words.Sizes(tensor.Rank)).Field("rank", tensor.Rank)
            .Line("Numbers", $"{tensor.StoredCount:N0} for {cells:N0} entries").Field("storedCount", tensor.StoredCount);
        if (tensor is CompressedTensor { RelativeError: var error })
        {
            summary.Line("Error", $"{100 * error:G3}% of the data's norm").Field("relativeError", error);
        }

        if (path is not null)
        {
            var file = new FileInfo(path);
            long bytes = ((file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo) ?? file).Length;
            summary.Line("File", $"{bytes:N0} bytes, against {sizeof(double) * cells:N0} for the entries as doubles")
                .Field("bytes", bytes);
        }

        return summary;
    }

    public static Summary Shape(this Summary summary, IReadOnlyList<int> shape) =>
        summary.Line("Shape", Words.Sizes(shape)).Field("shape", shape);

    public static Summary Time(this Summary summary, double seconds) =>
        summary.Line("Time", $"{seconds:0.00} s").Field("seconds", seconds);

    /// <summary>The files that are written, and one more that follows the summary.</summary>
    public static Summary Wrote(this Summary summary, Destinations files, string? last = null) => files.Notes.Aggregate(
        files.Written.Append(last).OfType<string>().ToArray() is [_, ..] paths
            ? summary.Line("Wrote", string.Join(", ", paths)) : summary,
        (lines, note) => lines.Line("", note));

    private static Summary Model(this Summary summary, TuckerModel model)
    {
        double snr = model.SnrDecibels;
        string scale = model.Options.Transform switch
        {
            ValueTransform.Sqrt => " of the square roots",
            ValueTransform.Log =>
            " of the logarithms",
            _ => ""
        };
        summary.Line("Observed", Words.Share(model.ObservedCount, model.Shape)).Field("observed", model.ObservedCount)
            .Line("Rank", Words.Sizes(model.Rank)).Field("rank", model.Rank)
            .Line("Noise", $"{model.NoiseStd:G4}{scale}" + (double.IsFinite(snr) ? $" (signal to noise {snr:F1} dB)" : ""))
            .Field("noiseStd", model.NoiseStd).Field("snrDecibels", snr)
            .Line("Explained", $"{Words.Percent(model.ExplainedShare)} of the sum of squares")
            .Field("explainedShare", model.ExplainedShare);
        if (!model.Options.Smoothing.Equals(Smoothing.None))
        {
            int[] modes = [.. Enumerable.Range(0, model.Rank.Count).Where(n => model.Smoothness[n].Strength > 0)];
            summary.Line("Smooth modes", modes.Length > 0 ? string.Join(", ", modes) : "none").Field("smoothModes", modes);
        }

        if (new[] { model.Saturation.Floor, model.Saturation.Ceiling }.OfType<double>().ToArray() is [_, ..] levels)
        {
            summary.Line("Saturated at", $"{string.Join(" and ", levels)}, which no filled value passes")
                .Field("saturatedAt", levels);
        }

        return summary.Line("Sweeps", $"{model.Iterations}, {(model.Converged ? "converged" : "not converged")}")
            .Field("lowerBound", model.LowerBound).Field("iterations", model.Iterations).Field("converged", model.Converged)
            .Field("rankLimitReached", model.RankLimitReached).Field("hasStructure", model.HasStructure);
    }

    private static Summary Blend(this Summary summary, TuckerBlend blend, TensorData data)
    {
        string[] reasons = [.. blend.Reasons.Select(data.InOwnWords)];
        foreach (var (k, reason) in reasons.Index())
        {
            summary.Line(k == 0 ? "Auto" : "", reason);
        }

        return summary.Field("auto", new Summary()
            .Field("noise", Word(blend.Model.Options.Noise)).Field("reasons", reasons)
            .Field("channels", ChannelSummary.Fields(blend.ChannelErrors, data))
            .Field("tests", blend.Tests.Select(Fields)));
    }

    private static Summary Blocks(this Summary summary, BlockSummary blocks, IReadOnlyList<int> shape)
    {
        string overlap = blocks.Overlap.Any(shared => shared > 0) ? $", overlapping by {Words.Sizes(blocks.Overlap)}" : "";
        return summary.Line("Observed", Words.Share(blocks.ObservedCount, shape)).Field("observed", blocks.ObservedCount)
            .Line("Blocks", $"{blocks.Count:N0} of {Words.Sizes(blocks.Size)}{overlap}").Field("blocks", blocks.Count)
            .Field("blockSize", blocks.Size).Field("overlap", blocks.Overlap).Field("emptyBlocks", blocks.EmptyCount)
            .Line("Rank", $"{Words.Sizes(blocks.Rank)} (median)").Field("rank", blocks.Rank)
            .Line("Noise", $"{blocks.NoiseStd:G4} (median)").Field("noiseStd", blocks.NoiseStd)
            .Line("Sweeps", $"up to {blocks.Iterations}")
            .Field("lowerBound", blocks.LowerBound).Field("iterations", blocks.Iterations).Field("converged", blocks.Converged);
    }

    /// <summary>As <c>--noise</c> spells it.</summary>
    private static string Word(NoiseModel noise) =>
        noise.ToString().Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant();

    public static Summary Fields(BlendTest test) => new Summary()
        .Field("kind", test.Kind.ToString().ToLowerInvariant()).Field("fibreMode", test.FibreMode)
        .Field("heldOut", test.WasHeldOut).Field("count", test.Count).Field("outliers", test.Outliers)
        .Field("rmse", test.Error).Field("coverage", test.Coverage).Field("intervalScale", test.IntervalScale)
        .Field("trials", test.Trials.Select(trial => new Summary()
            .Field("name", trial.Name).Field("family", trial.Family).Field("noise", Word(trial.Noise))
            .Field("smooth", trial.IsSmooth).Field("rmse", trial.Error).Field("weight", trial.Weight)));
}
